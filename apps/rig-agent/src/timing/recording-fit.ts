import { type Bracket, ClockTrack } from "@rigdeck/dsp";
import type { ClockFit } from "@rigdeck/protocol";

/** What has lately been seen of the clocks: the uptime against the samples, and each time of day against the uptime. */
export type Sightings = Record<"board" | ClockFit["clock"], readonly Bracket[]>;

/** The fit of one recording, in two steps: from its samples to this computer's uptime, and from there to UTC. */
export class RecordingFit {
  private readonly fromMs: number;
  private readonly tracks: Record<keyof Sightings, ClockTrack>;

  /** `sightings` must hold one of the board. */
  constructor(
    private readonly cut: { fromSample: number; zeroSample: number },
    private readonly sampleRateHz: number,
    sightings: Sightings,
  ) {
    this.fromMs = this.msOf(cut.fromSample);
    const board = new ClockTrack(this.fromMs, false);
    for (const bracket of sightings.board) board.add(bracket);
    const start = board.fit(this.fromMs)!;
    const fromUptimeMs = this.fromMs + start.offsetAt(this.fromMs) - start.errorMs;
    this.tracks = {
      board,
      console: new ClockTrack(fromUptimeMs, true),
      rig: new ClockTrack(fromUptimeMs, true),
    };
    this.see(sightings);
  }

  /** Sightings that it has already had do no harm. */
  see(sightings: Sightings): void {
    for (const name of ["board", "console", "rig"] as const) {
      for (const bracket of sightings[name]) this.tracks[name].add(bracket);
    }
  }

  through(lastSample: number): ClockFit {
    const { fromMs, tracks } = this;
    const toMs = this.msOf(lastSample);
    const board = tracks.board.fit(toMs)!;
    const toUptimeMs = toMs + board.offsetAt(toMs) + board.errorMs;
    const byConsole = tracks.console.fit(toUptimeMs);
    const clock = byConsole ? "console" : "rig";
    const day = byConsole ?? tracks.rig.fit(toUptimeMs)!;
    const firstUptimeMs = fromMs + board.offsetAt(fromMs);
    return {
      clock,
      firstUtcMs: firstUptimeMs + day.offsetAt(firstUptimeMs),
      driftPpm: 1e6 * (1 / ((1 + board.slope) * (1 + day.slope)) - 1),
      errorMs: Math.ceil(100 * (board.errorMs * (1 + Math.abs(day.slope)) + day.errorMs)) / 100,
      lastTimestamp: lastSample - this.cut.zeroSample,
      stepMs: Math.ceil(tracks[clock].stepMs),
    };
  }

  private msOf(sample: number): number {
    return (1000 * sample) / this.sampleRateHz;
  }
}
