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
export * from "./transport/transport.ts";
