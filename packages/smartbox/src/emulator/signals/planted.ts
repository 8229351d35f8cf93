import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT } from "@rigdeck/dsp";
import { BoardError } from "../../board-error.ts";
import type { SignalSpec } from "../options.ts";
import { Random } from "./random.ts";
import { type Signal, toCode } from "./signal.ts";

type Planted = SignalSpec<"planted">["channels"][number];

const SPIKE_BEFORE_MS = 0.25;
const SPIKE_AFTER_MS = 1.25;

/** A sharp peak of 1 at time 0, then a slower swing of a quarter the other way. */
function spikeAt(ms: number) {
  if (ms <= -SPIKE_BEFORE_MS || ms >= SPIKE_AFTER_MS) return 0;
  if (ms < SPIKE_BEFORE_MS) return Math.cos((Math.PI * ms) / (2 * SPIKE_BEFORE_MS)) ** 2;
  return -0.25 * Math.sin(Math.PI * (ms - SPIKE_BEFORE_MS)) ** 2;
}

/** The samples at which spikes peak, from `from` to `to`. */
function peaksBetween(spikes: Planted["spikes"], from: number, to: number) {
  if (!spikes) return [];
  const every = spikes.repeatEverySamples;
  const peaks: number[] = [];
  for (const first of spikes.atSamples) {
    const next = every && first < from ? first + Math.ceil((from - first) / every) * every : first;
    for (let peak = next; peak >= from && peak <= to; peak += every ?? Number.POSITIVE_INFINITY)
      peaks.push(peak);
  }
  return peaks;
}

/** Known sines, spikes and noise on the channels named, and 0 µV on the rest. */
export function plantedSignal({ channels, seed }: SignalSpec<"planted">, channelCount: number): Signal {
  const missing = channels.find(({ channel }) => channel >= channelCount);
  if (missing) {
    throw new BoardError(
      "bad-value",
      `Cannot plant a signal on channel ${missing.channel}: the emulated board has ${channelCount}, counted from 0.`,
    );
  }
  const plants = channels.map((plant, index) => ({ ...plant, random: new Random(seed * 1024 + index) }));
  return {
    fill({ words, stride, columns }, firstSample, count, sampleRateHz) {
      for (const column of columns) {
        for (let row = 0; row < count; row++) words[row * stride + column] = AMPLIFIER_ZERO;
      }
      const reach = (SPIKE_AFTER_MS * sampleRateHz) / 1000;
      for (const { channel, sines, spikes, offsetMicrovolts, noiseMicrovolts, random } of plants) {
        const peaks = peaksBetween(spikes, firstSample - reach, firstSample + count + reach);
        for (let row = 0; row < count; row++) {
          const sample = firstSample + row;
          let level = offsetMicrovolts + (noiseMicrovolts && noiseMicrovolts * random.normal());
          for (const { microvolts, hz } of sines) {
            level += microvolts * Math.sin((2 * Math.PI * hz * sample) / sampleRateHz);
          }
          for (const peak of peaks)
            level += spikes!.microvolts * spikeAt((1000 * (sample - peak)) / sampleRateHz);
          const at = row * stride + columns[channel]!;
          words[at] = toCode(words[at]! - AMPLIFIER_ZERO + level / MICROVOLTS_PER_COUNT);
        }
      }
    },
  };
}
