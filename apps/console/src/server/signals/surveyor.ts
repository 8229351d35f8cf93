import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, type Judgement, messageOf, RigdeckError } from "@rigdeck/protocol";
import { and, desc, eq, gt, isNull, ne, or } from "drizzle-orm";
import { findEntry, getEntry } from "../catalog/entries.ts";
import { setQuality, setThumbnail } from "../catalog/quality.ts";
import { sessions } from "../catalog/tables.ts";
import { noteHeaderImpedances } from "../electrodes/impedances.ts";
import type { Database } from "../storage/database.ts";
import { drawThumbnail, grade } from "./grading.ts";
import { Preparation } from "./preparation.ts";
import { evenlyPicked, type ReadableCopies, type ReadableCopy } from "./readable-copies.ts";
import { channelQualities } from "./tables.ts";

/** Past this, no survey starts unless a person waits for it; past twice this, none at all. */
const MAX_RUNNING = 4;
const MAX_JUDGED_RECORDINGS = 2000;
/** A result is told to whoever asks within this time; after it, the overviews are looked at again. */
const RESULT_LASTS_MS = 5000;
const SESSIONS_PER_SWEEP = 200;

export type Survey =
  | { state: "ready" }
  | { state: "building"; fraction: number }
  | { state: "failed"; code: string; message: string };

export function judgeCopy(copy: ReadableCopy): Promise<Judgement> {
  const parts = evenlyPicked(copy.recordings, MAX_JUDGED_RECORDINGS).map(
    ({ index, startSeconds, samples }) => ({
      recording: index,
      startSeconds,
      samples,
    }),
  );
  return copy.ask("judgeSignals", { parts });
}

/** Sees to it that an entry has whole overviews, and enters what they say of its quality into the catalog. */
export class Surveyor {
  private readonly surveys = new Map<string, { survey: Survey; done: Promise<void> }>();
  private readonly sweeps = new Map<string, { again: boolean }>();
  private running = 0;
  private closed = false;

  constructor(
    private readonly db: Database,
    private readonly copies: ReadableCopies,
  ) {}

  /** Starts a survey unless there is one, and tells how it stands when it is done or `waitMs` have passed. */
  async survey(id: string, waitMs: number): Promise<Survey> {
    getEntry(this.db, id);
    if (!this.surveys.has(id) && this.running >= 2 * MAX_RUNNING) return { state: "building", fraction: 0 };
    const job = this.surveys.get(id) ?? this.start(id);
    await Promise.race([job.done, sleep(waitMs, undefined, { ref: false })]);
    return job.survey;
  }

  /** Surveys, one at a time, the newest sessions of a rig that have ended and were never judged. */
  async sweep(rig: string): Promise<void> {
    const known = this.sweeps.get(rig);
    const sweep = known ?? { again: true };
    sweep.again = true;
    if (known) return;
    this.sweeps.set(rig, sweep);
    const tried = new Set<string>();
    while (sweep.again && !this.closed) {
      sweep.again = false;
      for (const id of this.unjudged(rig).filter((id) => !tried.has(id))) {
        tried.add(id);
        // One that began while the session was recording has not judged it.
        await this.surveys.get(id)?.done;
        while (this.running >= MAX_RUNNING && !this.closed) await sleep(250, undefined, { ref: false });
        if (this.closed) break;
        await (this.surveys.get(id)?.survey.state === "building" ? this.surveys.get(id)! : this.start(id))
          .done;
        if (sweep.again) break;
      }
    }
    this.sweeps.delete(rig);
  }

  close(): void {
    this.closed = true;
  }

  private unjudged(rig: string): string[] {
    const isStale = or(isNull(channelQualities.samples), ne(channelQualities.samples, sessions.samples));
    return this.db
      .select({ id: sessions.id })
      .from(sessions)
      .leftJoin(channelQualities, eq(channelQualities.sessionId, sessions.id))
      .where(
        and(
          eq(sessions.rig, rig),
          eq(sessions.kind, "session"),
          ne(sessions.status, "recording"),
          gt(sessions.samples, 0),
          isStale,
        ),
      )
      .orderBy(desc(sessions.startedUtcMs))
      .limit(SESSIONS_PER_SWEEP)
      .all()
      .map(({ id }) => id);
  }

  private start(id: string) {
    const job = { survey: { state: "building", fraction: 0 } as Survey, done: Promise.resolve() };
    this.surveys.set(id, job);
    this.running++;
    const onStep = ({ fraction }: Preparation) => {
      if (this.closed) throw new RigdeckError("cancelled", "The console is shutting down.");
      job.survey = { state: "building", fraction };
    };
    job.done = this.run(id, onStep)
      .then(
        (): Survey => ({ state: "ready" }),
        (error: unknown): Survey => ({ state: "failed", code: codeOf(error), message: messageOf(error) }),
      )
      .then((survey) => {
        job.survey = survey;
        this.running--;
        setTimeout(() => this.surveys.get(id) === job && this.surveys.delete(id), RESULT_LASTS_MS).unref();
      });
    return job;
  }

  /** Goes on with whichever copy has the least left to do. */
  private async run(id: string, onStep: (preparation: Preparation) => void): Promise<void> {
    const { status, samples } = getEntry(this.db, id);
    const failures: unknown[] = [];
    const candidates: Preparation[] = [];
    for (const copy of this.copies.reachable(id)) {
      if (candidates.at(-1)?.fraction === 1) break;
      await this.copies
        .open(copy)
        .then(Preparation.of)
        .then(
          (found) => candidates.push(found),
          (error) => failures.push(error),
        );
    }
    for (const preparation of candidates.sort((a, b) => b.fraction - a.fraction)) {
      try {
        onStep(preparation);
        await preparation.complete(() => onStep(preparation));
        if (status !== "recording") await this.enter(id, samples, preparation.copy);
        return;
      } catch (error) {
        failures.unshift(error);
      }
    }
    throw failures[0];
  }

  private async enter(sessionId: string, samples: number, copy: ReadableCopy): Promise<void> {
    const { db } = this;
    if (
      db
        .select({ samples: channelQualities.samples })
        .from(channelQualities)
        .where(eq(channelQualities.sessionId, sessionId))
        .get()?.samples === samples
    )
      return;
    const { channels } = await judgeCopy(copy);
    const thumbnail = await drawThumbnail(copy, sessionId, channels);
    const graded = grade(channels);
    db.transaction(() => {
      const entry = findEntry(db, sessionId);
      if (!entry) return;
      db.insert(channelQualities)
        .values({ sessionId, samples, channels })
        .onConflictDoUpdate({ target: channelQualities.sessionId, set: { samples, channels } })
        .run();
      setQuality(db, sessionId, graded?.quality ?? null, graded?.reason ?? null);
      setThumbnail(db, sessionId, thumbnail);
      if (entry.kind === "recording") noteHeaderImpedances(db, entry, copy);
    });
  }
}
