import { EnvelopeFilter } from "@rigdeck/dsp";
import { channelSettings, RigdeckError, type Settings } from "@rigdeck/protocol";
import { columnOf, type Run, signalsOf } from "../board/run.ts";
import type { Span } from "../ring/ring.ts";

/** Intan's level of 1.65 V, as a code, since the SmartBox's ADC range is unconfirmed. */
const ADC_HIGH_FROM = 32768;
const SPIKE_DEAD_SECONDS = 0.001;

/** For a span, the test of whether a row is high; undefined while that is not known yet. Ask for every row, in order. */
type Levels = (span: Span) => (row: number) => boolean | undefined;

/** The channel that the trigger watches, if any. */
export function sourceChannel({ trigger }: Settings): string | undefined {
  const numbered = (prefix: string, index: number) => `${prefix}-${String(index).padStart(2, "0")}`;
  const channels = {
    digital: numbered("DIN", trigger.line),
    analog: numbered("ADC", trigger.input),
    "spike-rate": trigger.channel,
  };
  return trigger.source === "none" ? undefined : channels[trigger.source];
}

/** Why the trigger's source cannot be watched, as a refusal; undefined if it can. */
export function sourceProblem(settings: Settings, channels: Run["channels"]): RigdeckError | undefined {
  const { source, channel } = settings.trigger;
  if (source !== "spike-rate") return undefined;
  if (!channels.some(({ name }) => name === channel)) {
    return new RigdeckError(
      "no-channel",
      `The trigger watches ${channel}, which no headstage has: choose another channel.`,
    );
  }
  if (channelSettings(settings, channel).thresholdMicrovolts !== 0) return undefined;
  return new RigdeckError(
    "no-threshold",
    `The trigger counts spikes on ${channel}, which has no threshold: set one in the spike scope.`,
  );
}

function spikeRateLevels(run: Run, settings: Settings): Levels {
  const { channel, spikesPerSecond } = settings.trigger;
  const { sampleRateHz } = run;
  const threshold = channelSettings(settings, channel).thresholdMicrovolts;
  const channels = [columnOf(run, { name: channel, type: "amplifier" })];
  const filter = new EnvelopeFilter({ sampleRateHz, channels, samplesPerBin: 1, band: "spike" });
  const lastSecond: number[] = [];
  let wasBeyond = true;
  return (span) => {
    const microvolts = filter.push(signalsOf(run, span.frames).amplifier, span.samples, span.firstSample).min;
    return (row) => {
      const sample = span.firstSample + row;
      const beyond = microvolts[row]! / threshold >= 1;
      const rested = sample - (lastSecond.at(-1) ?? -Infinity) > SPIKE_DEAD_SECONDS * sampleRateHz;
      if (beyond && !wasBeyond && rested) lastSecond.push(sample);
      wasBeyond = beyond;
      while (lastSecond[0]! <= sample - sampleRateHz) lastSecond.shift();
      if (lastSecond.length >= spikesPerSecond) return true;
      return sample - run.firstSample < sampleRateHz ? undefined : false;
    };
  };
}

function levelsOf(run: Run, settings: Settings): Levels {
  const { source, line, input } = settings.trigger;
  if (source === "spike-rate") return spikeRateLevels(run, settings);
  return ({ frames }) => {
    const { digitalIn, adc } = signalsOf(run, frames);
    if (source === "analog") return (row) => frames[row * adc.stride + adc.columns[input]!]! >= ADC_HIGH_FROM;
    return (row) => (frames[row * digitalIn.stride + digitalIn.columns[0]!]! & (1 << line)) !== 0;
  };
}

/** Gives the function that finds, span by span, the first and last sample of each stretch at the triggering level. */
export function watchSource(run: Run, settings: Settings): (span: Span) => [first: number, last: number][] {
  if (settings.trigger.source === "none" || sourceProblem(settings, run.channels)) return () => [];
  const levels = levelsOf(run, settings);
  const active = settings.trigger.polarity === "high";
  return (span) => {
    const isHigh = levels(span);
    const stretches: [number, number][] = [];
    for (let row = 0; row < span.samples; row++) {
      if (isHigh(row) !== active) continue;
      const sample = span.firstSample + row;
      const latest = stretches.at(-1);
      if (latest?.[1] === sample - 1) latest[1] = sample;
      else stretches.push([sample, sample]);
    }
    return stretches;
  };
}
