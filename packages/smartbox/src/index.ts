export * from "./board-error.ts";
export { type Clock, systemClock } from "./driver/clock.ts";
export { LINES, type Line, PORTS, type Port } from "./driver/endpoints.ts";
export { EmulatedBoard, type EmulatedPins } from "./emulator/emulated-board.ts";
export { emulatedHeadstages } from "./emulator/headstages.ts";
export type {
  Electrode,
  EmulatedFault,
  EmulatedHeadstage,
  EmulatedInputs,
  EmulatedSignal,
  EmulatorOptions,
} from "./emulator/options.ts";
export { type BitFile, inspectBitFile } from "./transport/bit-file.ts";
export { type ConnectorChoice, chooseConnector } from "./transport/choose-connector.ts";
export { loadBitFile } from "./transport/find-bit-file.ts";
export { findLibrary } from "./transport/library/find-library.ts";
export { emulateLink } from "./transport/stand-ins/emulate-link.ts";
export type { LinkFaults } from "./transport/stand-ins/link-faults.ts";
export { standInBitFile } from "./transport/stand-ins/stand-in-bit-file.ts";
export { TransportTrace } from "./transport/trace.ts";
export * from "./transport/transport.ts";
