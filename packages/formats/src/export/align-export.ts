import { alignRecording, overlapSeconds } from "../alignment/align-recording.ts";
import { doubtsAbout, sharePulses } from "../alignment/align-sessions.ts";
import { type Alignment, onAxis } from "../alignment/alignment.ts";
import { naturalReference, sessionsAt } from "../alignment/find-sessions.ts";
import {
  type ReadOptions,
  readTimedSession,
  type SessionInFolder,
  type TimedSession,
} from "../alignment/timed-session.ts";
import { FormatError } from "../format-error.ts";
import type { Background } from "./background.ts";
import type { Job } from "./job.ts";
import { describeAlignment } from "./time-axis.ts";

/** Edges are at most a third of a second apart, so a longer stretch beyond the last one had none. */
const UNMATCHED_SECONDS = 2;

/** Moves jobs onto one reference's time axis, reading each session's pulses once. */
export class ExportAligner {
  private readonly read = new Map<string, Promise<TimedSession>>();

  static async to(path: string, options: ReadOptions): Promise<ExportAligner> {
    return new ExportAligner(naturalReference(await sessionsAt(path, options.warn)), options);
  }

  private constructor(
    private readonly reference: SessionInFolder,
    private readonly options: ReadOptions,
  ) {}

  async align(job: Job): Promise<Job> {
    const { origin } = job.background;
    if (!origin) {
      const message = `${job.recording.path} is in no Rigdeck session, so nothing tells its time; export it without --align-to.`;
      throw new FormatError("no-session", message);
    }
    const { rig, id: sessionId, startedAt } = this.reference.session;
    const listed = origin.session.recordings[origin.index]!;
    const leadSeconds = (origin.firstTimestamp - listed.firstTimestamp) / origin.session.sampleRateHz;
    const alignment = {
      reference: { rig, sessionId },
      leadSeconds,
      ...(await this.choose(job, origin, leadSeconds)),
    };
    if (alignment.approximate) job.warn(describeAlignment(alignment));
    const start = { time: startedAt, firstSampleSeconds: onAxis(alignment, leadSeconds) };
    return { ...job, background: { ...job.background, start, alignment } };
  }

  /** Of the alignments to the reference's recordings, the one that covers most of what is exported. */
  private async choose(job: Job, origin: NonNullable<Background["origin"]>, leadSeconds: number) {
    const isReference = origin.session.id === this.reference.session.id;
    const withEdges = !isReference && sharePulses(origin, this.reference);
    const own = (await this.timed(origin, withEdges)).recordings[origin.index]!;
    if (isReference) return itself(own);
    const { recordings } = await this.timed(this.reference, withEdges);
    const all = alignRecording(own, recordings);
    const [first, last] = [job.spans[0], job.spans.at(-1)];
    const from = leadSeconds + (first?.elapsedSamples ?? 0) / own.sampleRateHz;
    const to = leadSeconds + (last ? last.elapsedSamples + last.samples : 0) / own.sampleRateHz;
    const shared = (alignment: Alignment) => {
      const { startSeconds, seconds } = recordings[alignment.referenceRecording - 1]!;
      const recorded = { ...alignment, fromSeconds: startSeconds, toSeconds: startSeconds + seconds };
      return overlapSeconds(recorded, onAxis(alignment, from), onAxis(alignment, to));
    };
    const best = all.reduce((a, b) => (shared(b) > shared(a) ? b : a));
    for (const doubt of doubtsAbout(best, origin, this.reference)) job.warn(doubt);
    if (all.filter((alignment) => shared(alignment) > 0).length > 1) {
      job.warn(
        `It spans several of the reference's recordings, and is aligned to number ${best.referenceRecording}; choose a range for each of the others.`,
      );
    }
    const beyondSeconds = Math.max(best.fromSeconds - onAxis(best, from), onAxis(best, to) - best.toSeconds);
    if (beyondSeconds > UNMATCHED_SECONDS) {
      job.warn(
        `It reaches ${Math.round(beyondSeconds)} s beyond the matched pulses, where the bound does not hold.`,
      );
    }
    return best;
  }

  private timed(found: SessionInFolder, withEdges: boolean): Promise<TimedSession> {
    const key = `${withEdges} ${found.folder}`;
    if (!this.read.has(key)) this.read.set(key, readTimedSession(found, withEdges, this.options));
    return this.read.get(key)!;
  }
}

function itself({ index, startSeconds, seconds }: TimedSession["recordings"][number]): Alignment {
  return {
    referenceRecording: index + 1,
    approximate: false,
    offsetSeconds: startSeconds,
    driftPpm: 0,
    errorSeconds: 0,
    fromSeconds: startSeconds,
    toSeconds: startSeconds + seconds,
    residualSeconds: null,
    wander: null,
    pulsesMatched: 0,
    pulses: 0,
  };
}
