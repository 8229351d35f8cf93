import { codeOf, messageOf, type RigEvent } from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Catalog } from "../catalog/catalog.ts";
import { getEntry } from "../catalog/entries.ts";
import { sessions } from "../catalog/tables.ts";
import { noteRigImpedances } from "../electrodes/impedances.ts";
import type { Log } from "../log.ts";
import type { Commander } from "../rigs/commander.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Database } from "../storage/database.ts";
import { grade } from "./grading.ts";
import { type Ask, ReadableCopies, secondsOf } from "./readable-copies.ts";
import { SignalThread } from "./signal-thread.ts";
import { judgeCopy, type Survey, Surveyor } from "./surveyor.ts";
import { channelQualities } from "./tables.ts";
import { readWindow, type SignalWindow, type WindowRequest } from "./windows.ts";

/** A short recording's overview is made within this, and its first window then needs no second try. */
const SURVEY_WAIT_MS = 1500;

interface Parts {
  db: Database;
  fleet: Fleet;
  catalog: Catalog;
  commander: Pick<Commander, "send">;
  overviewsFolder: string;
  log: Log;
}

/** Recorded signals and their quality, from whichever copy can be reached. */
export class Signals {
  readonly copies: ReadableCopies;
  private readonly surveyor: Surveyor;
  private readonly thread: SignalThread;

  constructor(private readonly parts: Parts) {
    const { db, fleet, catalog, commander } = parts;
    this.thread = new SignalThread(parts.overviewsFolder);
    const ask: Ask = (rig, name, input) =>
      rig === null
        ? this.thread.ask(name, input)
        : (commander.send(rig, { name, input, by: "The catalog" } as never) as never);
    this.copies = new ReadableCopies({ db, fleet }, ask);
    this.surveyor = new Surveyor(db, this.copies);
    catalog.on("change", this.hear);
    fleet.on("back", this.sweep);
  }

  survey(id: string): Promise<Survey> {
    return this.surveyor.survey(id, SURVEY_WAIT_MS);
  }

  /** What a viewer needs to lay an entry out, and the other sessions of its group. */
  timeline(id: string) {
    const { db } = this.parts;
    const { groupId } = getEntry(db, id);
    const members =
      groupId === null
        ? []
        : db
            .select({ id: sessions.id, rig: sessions.rig })
            .from(sessions)
            .where(eq(sessions.groupId, groupId))
            .orderBy(sessions.rig)
            .all();
    return this.copies.withBest(id, (copy) => {
      const { sampleRateHz, zeroUtcMs, channels, gaps, rig: readFrom } = copy;
      const recordings = copy.recordings.map(({ pieces, ...recording }) => recording);
      const group = members.filter((member) => member.id !== id);
      return {
        seconds: secondsOf(copy),
        sampleRateHz,
        zeroUtcMs,
        channels,
        recordings,
        gaps,
        readFrom,
        group,
      };
    });
  }

  /** Fails with `no-overview` while that is being made, unless the window is short enough to do without. */
  async window(request: WindowRequest): Promise<SignalWindow> {
    const read = (hasOverview: boolean) =>
      this.copies.withBest(request.id, (copy) => readWindow(copy, request, hasOverview));
    return read(true).catch(async (error: unknown) => {
      if (codeOf(error) !== "no-overview") throw error;
      return read((await this.survey(request.id)).state === "ready");
    });
  }

  /** Without an overview within reach, only what the catalog has kept; `null` if it was never judged. */
  async quality(id: string) {
    const { db } = this.parts;
    getEntry(db, id);
    const found = await this.copies.withBest(id, judgeCopy).catch(() => {
      const kept = db.select().from(channelQualities).where(eq(channelQualities.sessionId, id)).get();
      return kept && { channels: kept.channels, overTime: null };
    });
    return found ? { ...found, grade: grade(found.channels) } : null;
  }

  close(): void {
    this.parts.catalog.off("change", this.hear);
    this.parts.fleet.off("back", this.sweep);
    this.surveyor.close();
    this.thread.close();
  }

  private readonly hear = (event: RigEvent) => {
    if (event.body.kind === "session-ended") this.sweep(event.rig);
    if (event.body.kind === "impedance-measured") noteRigImpedances(this.parts.db, event.rig, event.body);
  };

  private readonly sweep = (rig: string) => {
    this.surveyor
      .sweep(rig)
      .catch((error: unknown) =>
        this.parts.log(`Could not judge the sessions of ${rig}: ${messageOf(error)}`),
      );
  };
}
