import { type Channel, type Layout, SIGNAL_TYPES, type SignalType } from "./header.ts";
import { type ChannelsByType, isDigital } from "./signals.ts";

export const INFO_FILE = "info.rhd";
export const TIME_FILE = "time.dat";
/** The SmartBox manual's name for `analogin.dat`. It never holds the aux inputs. */
export const MANUAL_ADC_FILE = "auxin.dat";

export type FolderLayout = Exclude<Layout, "traditional">;

/** The folder layouts do not store temperature. */
const NAMES = {
  amplifier: { perSignal: "amplifier.dat", prefix: "amp-" },
  aux: { perSignal: "auxiliary.dat", prefix: "aux-" },
  supply: { perSignal: "supply.dat", prefix: "vdd-" },
  adc: { perSignal: "analogin.dat", prefix: "board-" },
  digitalIn: { perSignal: "digitalin.dat", prefix: "board-" },
  digitalOut: { perSignal: "digitalout.dat", prefix: "board-" },
};

/** A `.dat` file: `width` 16-bit values for every amplifier sample, slower signals being repeated. */
export interface DataFile {
  readonly name: string;
  readonly type: SignalType;
  readonly channels: readonly Channel[];
  readonly width: number;
}

/** The `.dat` files, other than `time.dat`, that hold `channels` in a folder layout. */
export function dataFiles(channels: ChannelsByType, layout: FolderLayout): DataFile[] {
  return SIGNAL_TYPES.flatMap((type): DataFile[] => {
    const ofType = channels[type];
    if (type === "temperature" || ofType.length === 0) return [];
    const { perSignal, prefix } = NAMES[type];
    if (layout === "per-signal") {
      return [{ name: perSignal, type, channels: ofType, width: isDigital(type) ? 1 : ofType.length }];
    }
    return ofType.map((channel) => ({
      name: `${prefix}${channel.name}.dat`,
      type,
      channels: [channel],
      width: 1,
    }));
  });
}
