export * from "./board-error.ts";
export { Board, type BoardOptions, type Run } from "./driver/board.ts";
export type { BoardChannel, SignalType, StreamedChip } from "./driver/channels.ts";
export type { BoardWarning } from "./driver/checks.ts";
export type { ChipModel } from "./driver/chips.ts";
export { type Clock, systemClock } from "./driver/clock.ts";
export { LINES, type Line, PORTS, type Port } from "./driver/endpoints.ts";
export {
  ADC_VOLTS_PER_COUNT,
  AUX_VOLTS_PER_COUNT,
  FRAMES_PER_BLOCK,
  SUPPLY_VOLTS_PER_COUNT,
} from "./driver/frame.ts";
export type { Gap, Stretch } from "./driver/frame-decoder.ts";
export type { HeadstageChange } from "./driver/headstage-watch.ts";
export {
  checkImpedanceFrequency,
  type FrequencyCheck,
  type ImpedanceOptions,
  type ImpedanceResult,
} from "./driver/impedance.ts";
export { FRAMES_PER_SAMPLE, type FrameLayout, signalColumns } from "./driver/layout.ts";
export { type DacOutput, OUTPUTS_OFF, type Outputs } from "./driver/outputs.ts";
export { nearestSampleRate, SAMPLE_RATES_HZ } from "./driver/rates.ts";
export type { Reading, SampleMoment } from "./driver/run-reader.ts";
export { type ActualSampling, actualSampling, DEFAULT_SAMPLING, type Sampling } from "./driver/sampling.ts";
export { type ChipReport, LOW_SUPPLY_VOLTS, type PortReport, type ScanReport } from "./driver/scan-report.ts";
export type { BoardInfo } from "./driver/start-up.ts";
export { TemperatureAverager } from "./driver/temperature.ts";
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
