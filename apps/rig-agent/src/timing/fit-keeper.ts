import type { Bracket } from "@rigdeck/dsp";
import { type ClockFit, formatDuration } from "@rigdeck/protocol";
import { type Clock, every } from "../clock.ts";
import type { Report } from "../reporter.ts";
import { BRACKETS_KEPT, bracketOfReading, type LabClock } from "./lab-clock.ts";
import { RecordingFit, type Sightings } from "./recording-fit.ts";

const LOOK_INTERVAL_MS = 1000;
/** A fit is noted at this age, and again whenever the age has doubled or the longest wait has passed. */
const FIRST_NOTE_MS = 10_000;
const LONGEST_WAIT_MS = 300_000;

export interface FitParts {
  /** The run, as its ring shows it. */
  board: { readonly bracket: Bracket; readonly reachedSample: number };
  sampleRateHz: number;
  clock: Clock;
  labClock: LabClock;
}

interface Followed {
  index: number;
  cut: { fromSample: number; zeroSample: number; untilSample: number };
}

function fitReport(recording: number, fit: ClockFit): Report {
  const whose = fit.clock === "console" ? "the console's clock" : "this rig's own clock alone";
  return {
    level: "info",
    message: `Recording ${recording + 1} is timed to ±${formatDuration(fit.errorMs / 1000)} by ${whose}.`,
    position: { recording, timestamp: fit.lastTimestamp },
    body: { kind: "clock-fit", recording, fit },
  };
}

/** Watches the clocks throughout a run, and keeps the fit of the recording under way on record. */
export class FitKeeper {
  private sightings: Sightings = { board: [], console: [], rig: [] };
  private current:
    | (Followed & { fit: RecordingFit; note(report: Report): void; sinceMs: number; dueAtAgeMs: number })
    | undefined;
  private readonly stopLooking: () => void;

  constructor(private readonly parts: FitParts) {
    this.stopLooking = every(parts.clock, LOOK_INTERVAL_MS, () => this.tick());
  }

  /** Finishes the recording before, if there is one. */
  begin({ index, cut }: Followed, note: (report: Report) => void): void {
    this.finish();
    this.look();
    const fit = new RecordingFit(cut, this.parts.sampleRateHz, this.sightings);
    this.current = { index, cut, fit, note, sinceMs: this.parts.clock.uptimeMs(), dueAtAgeMs: FIRST_NOTE_MS };
  }

  /** Notes the final fit, up to the newest sample. */
  finish(): void {
    if (!this.current) return;
    this.look();
    this.noteFit();
    this.current = undefined;
  }

  close(): void {
    this.finish();
    this.stopLooking();
  }

  private tick(): void {
    this.look();
    const { current } = this;
    if (!current) return;
    const ageMs = this.parts.clock.uptimeMs() - current.sinceMs;
    if (ageMs < current.dueAtAgeMs) return;
    current.dueAtAgeMs = ageMs + Math.min(ageMs, LONGEST_WAIT_MS);
    this.noteFit();
  }

  private look(): void {
    const { board, clock, labClock } = this.parts;
    const beforeMs = clock.uptimeMs();
    const own = bracketOfReading(clock.utcMs(), beforeMs, clock.uptimeMs());
    this.sightings = {
      board: [...this.sightings.board, board.bracket].slice(-BRACKETS_KEPT),
      rig: [...this.sightings.rig, own].slice(-BRACKETS_KEPT),
      console: labClock.brackets,
    };
    this.current?.fit.see(this.sightings);
  }

  private noteFit(): void {
    const { index, cut, fit, note } = this.current!;
    const endSample = Math.min(cut.untilSample, this.parts.board.reachedSample);
    note(fitReport(index, fit.through(Math.max(cut.fromSample, endSample - 1))));
  }
}
