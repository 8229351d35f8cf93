import { flagChannels, TuningMonitor } from "@rigdeck/dsp";
import { channelSettings, PORTS, type RigChannel, type RigHealth, type Settings } from "@rigdeck/protocol";
import { chipReadings, type Run, signalsOf } from "../board/run.ts";
import type { Span } from "../ring/ring.ts";
import { Follower } from "./follower.ts";
import type { LiveOverview } from "./live-overview.ts";

const tenths = (value: number) => Math.round(10 * value) / 10;

/** Measures every amplifier channel of a run, all the time, and lets the recordings' overviews share in that work. */
export class HealthMonitor {
  private readonly follower: Follower;
  private readonly amplifiers: RigChannel[];
  private readonly monitor: TuningMonitor;
  /** They are built in turn. The monitor goes back in the ring to the first sample of each. */
  private readonly waiting: LiveOverview[] = [];
  private overview: LiveOverview | undefined;
  private sensors: Omit<RigHealth, "v" | "channels"> | undefined;
  private nextSample = 0;

  constructor(private readonly run: Run) {
    this.follower = new Follower(run);
    this.amplifiers = run.channels.filter(({ type }) => type === "amplifier");
    this.monitor = new TuningMonitor(run.sampleRateHz, this.amplifiers.length);
  }

  build(overview: LiveOverview): void {
    this.waiting.push(overview);
  }

  advance(): void {
    for (;;) {
      if (!this.overview && this.monitor.isTuned) {
        this.overview = this.waiting.shift();
        if (this.overview) this.follower.keepUpFrom(this.overview.job.fromSample);
      }
      this.measureNews();
      if (!this.overview?.isOver) return;
      void this.overview.close();
      this.overview = undefined;
    }
  }

  /** The run has ended: its overviews take what the ring still holds of it. */
  close(): void {
    if (!this.overview && this.waiting.length === 0) return;
    this.advance();
    if (!this.monitor.isTuned) this.monitor.take();
    this.advance();
    for (const overview of [this.overview, ...this.waiting]) void overview?.close();
  }

  /** Ends the period; undefined if it brought no samples. */
  take(settings: Settings): RigHealth | undefined {
    const { sensors } = this;
    if (!sensors) return undefined;
    this.sensors = undefined;
    const stats = this.monitor.take(
      this.amplifiers.map(({ name }) => channelSettings(settings, name).thresholdMicrovolts),
    );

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

  private measureNews(): void {
    for (const span of this.follower.news()) {
      const { samples, tap } = this.overview?.add(span, span.afterSkip) ?? { samples: span.samples };
      if (span.firstSample !== this.nextSample) this.monitor.reset();
      this.monitor.push(signalsOf(this.run, span.frames).amplifier, samples, tap);
      this.nextSample = span.firstSample + samples;
      if (samples > 0) this.sensors = this.readSensors(span);
      if (this.overview?.isOver) return;
    }
  }

  private readSensors({ frames, samples }: Span) {
    const { digitalIn, digitalOut } = signalsOf(this.run, frames);
    const newest = ({ words, stride, columns }: typeof digitalIn) =>
      words[(samples - 1) * stride + columns[0]!]!;
    return { chips: chipReadings(this.run, frames), ttlIn: newest(digitalIn), ttlOut: newest(digitalOut) };
  }
}
