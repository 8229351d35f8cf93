export { OverviewBuilder } from "./builder.ts";
export { shownChannels } from "./channels.ts";
export { FILL_MARGIN_SAMPLES } from "./fill.ts";
export { BIN_SAMPLES, overviewName } from "./layout.ts";
export { OverviewFile } from "./overview-file.ts";
export { holesIn } from "./ranges.ts";
export { settlingSeconds } from "./sample-window.ts";
export { SignalReader } from "./signal-reader.ts";
