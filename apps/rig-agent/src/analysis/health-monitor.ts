import { ChannelMonitor, type ChannelStats, flagChannels } from "@rigdeck/dsp";
import { channelSettings, PORTS, type RigChannel, type RigHealth, type Settings } from "@rigdeck/protocol";
import { chipReadings, type Run, signalsOf } from "../board/run.ts";
import type { Span } from "../ring/ring.ts";
import { Follower } from "./follower.ts";

/** For a channel with no threshold of its own, in multiples of its noise. */
const DEFAULT_THRESHOLD = -4.5;
const PERIODS_BETWEEN_MAINS_TRIALS = 60;

const tenths = (value: number) => Math.round(10 * value) / 10;
const totalHum = (stats: ChannelStats[]) =>
  stats.reduce((sum, { humRmsMicrovolts }) => sum + humRmsMicrovolts, 0);

/** Measures every amplifier channel of a run, all the time. */
export class HealthMonitor {
  private readonly follower: Follower;
  private readonly amplifiers: RigChannel[];
  /** One for the mains frequency; while that is being found out, one for each of 50 and 60 Hz. */
  private monitors: { notchHz: 50 | 60; monitor: ChannelMonitor }[];
  private sensors: Omit<RigHealth, "v" | "channels"> | undefined;
  private nextSample = 0;
  private periods = 0;

  constructor(private readonly run: Run) {
    this.follower = new Follower(run);
    this.amplifiers = run.channels.filter(({ type }) => type === "amplifier");
    this.monitors = [this.monitorAt(50), this.monitorAt(60)];
  }

  advance(): void {
    for (const span of this.follower.news()) {
      const { amplifier } = signalsOf(this.run, span.frames);
      for (const { monitor } of this.monitors) {
        if (span.firstSample !== this.nextSample) monitor.reset();
        monitor.push(amplifier, span.samples);
      }
      this.nextSample = span.firstSample + span.samples;
      this.sensors = this.readSensors(span);
    }
  }

  /** Ends the period; undefined if it brought no samples. */
  take(settings: Settings): RigHealth | undefined {
    const { sensors } = this;
    if (!sensors) return undefined;
    this.sensors = undefined;
    const stats = this.takeAtMains();
    const thresholds = this.amplifiers.map(
      ({ name }, at) =>
        channelSettings(settings, name).thresholdMicrovolts ||
        DEFAULT_THRESHOLD * stats[at]!.spikeRmsMicrovolts ||
        null,
    );
    for (const { monitor } of this.monitors) monitor.setThresholds(thresholds);

    // Ports are in file order, and only one port's electrodes can be expected to look alike.
    const flags = PORTS.flatMap((port) =>
      flagChannels(stats.filter((_, at) => this.amplifiers[at]!.port === port)),
    );
    const channels = stats.map((channel, at) => ({
      name: this.amplifiers[at]!.name,
      noiseMicrovolts: tenths(channel.spikeRmsMicrovolts),
      humMicrovolts: tenths(channel.humRmsMicrovolts),
      spikesPerSecond: tenths((channel.crossings * this.run.sampleRateHz) / channel.samples),
      flags: flags[at]!.map(({ kind, reason }) => ({ flag: kind, reason })),
    }));
    return { v: 1, channels, ...sensors };
  }

  private takeAtMains(): ChannelStats[] {
    const results = this.monitors.map((entry) => ({ entry, stats: entry.monitor.take() }));
    const { entry, stats } = results.sort((a, b) => totalHum(b.stats) - totalHum(a.stats))[0]!;
    this.monitors = [entry];
    if (++this.periods % PERIODS_BETWEEN_MAINS_TRIALS === 0)
      this.monitors.push(this.monitorAt(entry.notchHz === 50 ? 60 : 50));
    return stats;
  }

  private monitorAt(notchHz: 50 | 60) {
    const { sampleRateHz } = this.run;
    return {
      notchHz,
      monitor: new ChannelMonitor({ sampleRateHz, notchHz, channelCount: this.amplifiers.length }),
    };
  }

  private readSensors({ frames, samples }: Span) {
    const { digitalIn, digitalOut } = signalsOf(this.run, frames);
    const newest = ({ words, stride, columns }: typeof digitalIn) =>
      words[(samples - 1) * stride + columns[0]!]!;
    return { chips: chipReadings(this.run, frames), ttlIn: newest(digitalIn), ttlOut: newest(digitalOut) };
  }
}
