import type { Columns } from "../columns.ts";
import { ChannelMonitor, type ChannelStats, type SliceTap } from "./channel-monitor.ts";

/** For a channel with no threshold of its own, in multiples of its noise. */
const DEFAULT_THRESHOLD = -4.5;
const PERIODS_BETWEEN_MAINS_TRIALS = 60;

const totalHum = (stats: ChannelStats[]) =>
  stats.reduce((sum, { humRmsMicrovolts }) => sum + humRmsMicrovolts, 0);

/** A `ChannelMonitor` that learns the mains frequency and its thresholds from each period for the next. */
export class TuningMonitor {
  /** One for the mains frequency; while that is being found out, one for each of 50 and 60 Hz. */
  private monitors: { notchHz: 50 | 60; monitor: ChannelMonitor }[];
  private periods = 0;

  constructor(
    private readonly sampleRateHz: number,
    private readonly channelCount: number,
  ) {
    this.monitors = [this.monitorAt(50), this.monitorAt(60)];
  }

  /** Before that, it counts no crossings, and a tap may hear of the wrong mains frequency. */
  get isTuned(): boolean {
    return this.periods > 0;
  }

  push(source: Columns, rows: number, tap?: SliceTap): void {
    for (const [at, { monitor }] of this.monitors.entries())
      monitor.push(source, rows, at === 0 ? tap : undefined);
  }

  /** After a gap: starts the filters again from the next sample. */
  reset(): void {
    for (const { monitor } of this.monitors) monitor.reset();
  }

  /** Ends the period. A threshold of 0 or none is set from the channel's noise. */
  take(thresholdsMicrovolts: readonly number[] = []): ChannelStats[] {
    const results = this.monitors.map((entry) => ({ entry, stats: entry.monitor.take() }));
    const { entry, stats } = results.sort((a, b) => totalHum(b.stats) - totalHum(a.stats))[0]!;
    this.monitors = [entry];
    if (++this.periods % PERIODS_BETWEEN_MAINS_TRIALS === 0)
      this.monitors.push(this.monitorAt(entry.notchHz === 50 ? 60 : 50));
    const thresholds = stats.map(
      ({ spikeRmsMicrovolts }, at) =>
        thresholdsMicrovolts[at] || DEFAULT_THRESHOLD * spikeRmsMicrovolts || null,
    );
    for (const { monitor } of this.monitors) monitor.setThresholds(thresholds);
    return stats;
  }

  private monitorAt(notchHz: 50 | 60) {
    const { sampleRateHz, channelCount } = this;
    return { notchHz, monitor: new ChannelMonitor({ sampleRateHz, notchHz, channelCount }) };
  }
}
