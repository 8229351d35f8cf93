import { EventEmitter } from "node:events";
import { RigdeckError } from "@rigdeck/protocol";
import { and, desc, eq, getTableColumns, isNotNull, isNull, lt } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import type { AlertLevel } from "./note.ts";
import { alerts } from "./tables.ts";

/** A condition that returns within this time is the same alert again. */
const FLAP_MS = 15 * 60_000;
/** How long a condition that has not flapped must stay away before destinations hear that it cleared. */
const SETTLE_MS = 30_000;
/** A message with a changing figure in it is stored anew at most this often. */
const REWORD_MS = 60_000;
/** A loss that comes again after such a pause is told again, so a second missed night does not hide behind the first. */
const RETELL_MS = 3 * 3_600_000;
const MAX_MESSAGE_LENGTH = 1000;
/** An alert names its newest sessions; its count goes on. */
const MAX_SESSIONS = 1000;

type Row = typeof alerts.$inferSelect;
export type Alert = Omit<Row, "toldLevel" | "tellUtcMs">;

const { toldLevel, tellUtcMs, ...alertColumns } = getTableColumns(alerts);

/** What makes two alerts the same one. */
export interface Cause {
  /** Stable, for programs: `disk-low`. */
  cause: string;
  rig?: string | null;
  /** Where one rig can have several of a cause: the session, schedule or file. */
  about?: string;
}

export interface Trouble extends Cause {
  /** A condition is open until it is cleared. A loss is open until someone acknowledges it. */
  kind: Row["kind"];
  level: AlertLevel;
  /** A few words that can stand alone: `rig-2 is offline`. */
  title: string;
  /** What happened, and the next step. */
  message: string;
  sessionId?: string | null;
}

const UNSEEN = { acknowledgedUtcMs: null, acknowledgedBy: null, snoozedUntilUtcMs: null };

/** The lab's alerts, one for each cause. Every method may be called inside a transaction of the caller's. */
export class Alerts extends EventEmitter<{ change: [] }> {
  constructor(
    private readonly db: Database,
    private readonly now: () => number = Date.now,
  ) {
    super();
    this.setMaxListeners(0);
  }

  /** Raising a condition that is open is cheap and tells nobody again. Raising an open loss adds to its count. */
  raise(trouble: Trouble): void {
    const now = this.now();
    const { cause, rig = null, about = "", kind, level, title, sessionId } = trouble;
    const last = this.newest(trouble);
    const flapped = kind === "condition" && now - (last?.closedUtcMs ?? -Infinity) < FLAP_MS;
    const words = { title, message: trouble.message.slice(0, MAX_MESSAGE_LENGTH), updatedUtcMs: now };
    const sessionsWith = (known: string[]) =>
      sessionId && !known.includes(sessionId) ? [...known, sessionId].slice(-MAX_SESSIONS) : known;

    if (!last || (last.closedUtcMs !== null && !flapped)) {
      const first = { count: 1, sessionIds: sessionsWith([]), raisedUtcMs: now, tellUtcMs: now };
      this.db
        .insert(alerts)
        .values({ cause, rig, about, kind, level, ...words, ...first })
        .run();
      this.emit("change");
      return;
    }

    const isAgain = flapped || kind === "loss";
    const isWorse = level === "fault" && last.level === "warning";
    const isReworded = words.message !== last.message && Math.abs(now - last.updatedUtcMs) >= REWORD_MS;
    if (!isAgain && !isWorse && !isReworded) return;
    const isFresh = kind === "loss" && last.tellUtcMs === null && now - last.updatedUtcMs >= RETELL_MS;
    this.update(last.id, {
      ...words,
      count: last.count + Number(isAgain),
      sessionIds: sessionsWith(last.sessionIds),
      ...(flapped && { closedUtcMs: null, clearNote: null, ...this.onReturn(last) }),
      ...(isFresh && { tellUtcMs: now }),
      ...(isWorse && { level, tellUtcMs: now, ...UNSEEN }),
    });
  }

  /** Closes the open condition of this cause, if there is one. `note` says how it ended. */
  clear(cause: Cause, note: string): void {
    const last = this.newest(cause);
    if (last?.kind !== "condition" || last.closedUtcMs !== null) return;
    const now = this.now();
    const wait = last.count > 1 ? FLAP_MS : SETTLE_MS;
    // One that nobody has heard of yet is told first.
    const isUntold = last.toldLevel === null && last.tellUtcMs !== null && last.tellUtcMs <= now;
    this.update(last.id, { closedUtcMs: now, clearNote: note, tellUtcMs: isUntold ? now : now + wait });
  }

  /** The first person to do so stays on record. Fails with `not-found`. */
  acknowledge(id: number, by: string): Alert {
    const { kind, acknowledgedUtcMs } = this.get(id);
    const now = this.now();
    const closing = kind === "loss" && { closedUtcMs: now };
    if (acknowledgedUtcMs === null)
      this.update(id, { ...UNSEEN, acknowledgedUtcMs: now, acknowledgedBy: by, ...closing });
    return this.get(id);
  }

  /** Quiet for a while, and then told again if it is still open. Fails with `not-found` or `alert-closed`. */
  snooze(id: number, seconds: number, by: string): Alert {
    if (this.get(id).closedUtcMs !== null)
      throw new RigdeckError("alert-closed", `Alert ${id} is no longer open, so it needs no snoozing.`);
    const now = this.now();
    const until = now + Math.round(seconds * 1000);
    this.update(id, {
      ...UNSEEN,
      snoozedUtcMs: now,
      snoozedBy: by,
      snoozedUntilUtcMs: until,
      tellUtcMs: until,
    });
    return this.get(id);
  }

  /** Fails with `not-found`. */
  get(id: number): Alert {
    const alert = this.db.select(alertColumns).from(alerts).where(eq(alerts.id, id)).get();
    if (alert) return alert;
    throw new RigdeckError("not-found", `There is no alert ${id}: "rigdeck alerts" lists the open ones.`);
  }

  /** Faults first, then the newest. */
  open(): Alert[] {
    const open = this.db.select(alertColumns).from(alerts).where(isNull(alerts.closedUtcMs));
    return open.orderBy(alerts.level, desc(alerts.id)).all();
  }

  /** One page of the closed ones, the last raised first. */
  history({ limit, cursor }: { limit: number; cursor?: number | null }) {
    const rows = this.db
      .select(alertColumns)
      .from(alerts)
      .where(and(isNotNull(alerts.closedUtcMs), cursor ? lt(alerts.id, cursor) : undefined))
      .orderBy(desc(alerts.id))
      .limit(limit + 1)
      .all();
    return { alerts: rows.slice(0, limit), nextCursor: rows.length > limit ? rows[limit - 1]!.id : null };
  }

  /** A condition that is back is news only to those who were told that it had cleared. */
  private onReturn({ toldLevel, snoozedUntilUtcMs }: Row): Partial<Row> {
    const now = this.now();
    if ((snoozedUntilUtcMs ?? 0) > now) return { tellUtcMs: snoozedUntilUtcMs };
    return toldLevel === null ? { tellUtcMs: now, ...UNSEEN } : { tellUtcMs: null };
  }

  private newest({ cause, rig, about = "" }: Cause): Row | undefined {
    const ofRig = rig ? eq(alerts.rig, rig) : isNull(alerts.rig);
    const same = and(eq(alerts.cause, cause), ofRig, eq(alerts.about, about));
    return this.db.select().from(alerts).where(same).orderBy(desc(alerts.id)).limit(1).get();
  }

  private update(id: number, change: Partial<Row>): void {
    this.db.update(alerts).set(change).where(eq(alerts.id, id)).run();
    this.emit("change");
  }
}
