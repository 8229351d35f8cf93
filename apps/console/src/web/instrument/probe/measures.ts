import { formatOhms, type RigHealth } from "@rigdeck/protocol";
import type { Channel } from "../channels/channel-list.ts";

interface Measure {
  read(channel: Channel, health: RigHealth["channels"][number] | undefined): number | undefined;
  format(value: number): string;
  /** The ends of the colours. They are fixed, so that a colour means the same on every rig and day. */
  low: number;
  high: number;
  /** From 0 at `low` to 1 at `high`. */
  level(value: number): number;
  /** Why there may be no values. */
  missing: string;
}

const logarithmic = (low: number, high: number) => ({
  low,
  high,
  level: (value: number) => Math.log(Math.max(value, low) / low) / Math.log(high / low),
});

export const MEASURES: Record<"noise" | "rate" | "impedance", Measure> = {
  noise: {
    read: (_, health) => health?.noiseMicrovolts,
    format: (microvolts) => `${Number(microvolts.toFixed(1))} µV`,
    ...logarithmic(2, 50),
    missing: "Known while the board runs",
  },
  rate: {
    read: (_, health) => health?.spikesPerSecond,
    format: (perSecond) => `${Math.round(perSecond)} /s`,
    low: 0,
    high: 50,
    level: (perSecond) => Math.sqrt(perSecond / 50),
    missing: "Known while the board runs",
  },
  impedance: {
    read: (channel) => channel.ohms ?? undefined,
    format: formatOhms,
    ...logarithmic(10e3, 10e6),
    missing: "Not measured yet",
  },
};
