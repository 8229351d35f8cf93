import { RigdeckError, type SessionFacts } from "@rigdeck/protocol";
import { and, eq, gt, lt, notExists, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { sessions } from "../catalog/tables.ts";
import type { Database } from "../storage/database.ts";
import type { LabZone } from "./lab-zone.ts";
import type { Span } from "./rule.ts";
import { byStart, comingRuns, type PlannedRun, type Schedule } from "./runs.ts";
import { pastRuns, runChanges, schedules } from "./tables.ts";

/** Like `inArray`, without SQLite's limit on the number of values. */
export const isAmong = (column: SQLWrapper, values: string[]): SQL =>
  sql`${column} in (select value from json_each(${JSON.stringify(values)}))`;

/** The stored schedules and their runs: past ones as rows that stay as they are, coming ones from the rules. */
export class Book {
  private loaded?: Schedule[];

  constructor(
    private readonly db: Database,
    private readonly zone: LabZone,
  ) {}

  /** Cancelled ones too. */
  all(): Schedule[] {
    if (!this.loaded) {
      const changes = this.db.select().from(runChanges).all();
      const rows = this.db.select().from(schedules).all();
      this.loaded = rows.map((row) => ({
        ...row,
        changes: changes.filter((each) => each.scheduleId === row.id),
      }));
    }
    return this.loaded;
  }

  active(): Schedule[] {
    return this.all().filter(({ cancelled }) => !cancelled);
  }

  find(id: string): Schedule | undefined {
    return this.all().find((schedule) => schedule.id === id);
  }

  /** By its id, or else by a name that only one has. Fails with `unknown-schedule`. */
  get(idOrName: string): Schedule {
    const named = this.active().filter(({ orders }) => orders.name === idOrName);
    const found =
      this.active().find(({ id }) => id === idOrName) ?? (named.length === 1 ? named[0] : undefined);
    if (found) return found;
    const cause = named.length > 1 ? `${named.length} schedules are named` : "There is no schedule";
    throw new RigdeckError(
      "unknown-schedule",
      `${cause} "${idOrName}": "rigdeck schedule list" shows their ids.`,
    );
  }

  /** The runs that overlap a span, by their start. `instead` stands in for the stored schedule with its id. */
  runs(span: Span, rig?: string, instead?: Schedule): PlannedRun[] {
    const within = and(gt(pastRuns.endUtcMs, span.startUtcMs), lt(pastRuns.startUtcMs, span.endUtcMs));
    const past = this.db
      .select()
      .from(pastRuns)
      .where(and(within, rig === undefined ? undefined : eq(pastRuns.rig, rig)))
      .all();
    const sources = [...this.active().filter(({ id }) => id !== instead?.id), ...(instead ? [instead] : [])];
    const coming = sources.flatMap((schedule) => comingRuns(schedule, this.zone.name, span, rig));
    return [...past, ...this.withoutPast(coming)].sort(byStart);
  }

  /** Leaves out the runs that have had their turn at another time, before an edit or a move. */
  withoutPast(runs: PlannedRun[]): PlannedRun[] {
    const ids = runs.map(({ plannedId }) => plannedId);
    const rows = this.db
      .select({ id: pastRuns.plannedId })
      .from(pastRuns)
      .where(isAmong(pastRuns.plannedId, ids));
    const past = new Set(rows.all().map(({ id }) => id));
    return runs.filter(({ plannedId }) => !past.has(plannedId));
  }

  /** Makes history of the runs whose start has come. Tells whether there were any. */
  settle(nowUtcMs: number): boolean {
    let any = false;
    for (const schedule of this.active()) {
      const due = comingRuns(schedule, this.zone.name, { startUtcMs: 0, endUtcMs: nowUtcMs + 1 });
      if (due.length === 0) continue;
      any = true;
      this.write(() => {
        for (const run of due) this.db.insert(pastRuns).values(run).onConflictDoNothing().run();
        this.db.update(schedules).set({ settledUtcMs: nowUtcMs }).where(eq(schedules.id, schedule.id)).run();
      });
    }
    return any;
  }

  /** Stores a schedule whose rule holds from its `settledUtcMs` on. */
  put({ changes, ...row }: Schedule): void {
    this.write(() => {
      this.db.insert(schedules).values(row).onConflictDoUpdate({ target: schedules.id, set: row }).run();
      this.db.delete(runChanges).where(eq(runChanges.scheduleId, row.id)).run();
      for (const change of changes) this.db.insert(runChanges).values(change).run();
      // There are such rows only where the clock has since been set back.
      const early = gt(pastRuns.startUtcMs, row.settledUtcMs);
      this.db
        .delete(pastRuns)
        .where(and(this.unreportedOf(row.id), early))
        .run();
    });
  }

  /** Skips or restores runs whose start has come, but which no rig has begun and whose time is not over. */
  markWaiting(scheduleId: string, skipped: boolean, nowUtcMs: number, plannedId?: string): void {
    const chosen = plannedId === undefined ? undefined : eq(pastRuns.plannedId, plannedId);
    const waiting = and(this.unreportedOf(scheduleId), gt(pastRuns.endUtcMs, nowUtcMs), chosen);
    this.db.update(pastRuns).set({ skipped }).where(waiting).run();
  }

  /** A rig that a change had not reached goes by its older plan, and history follows what it did. */
  adopt({ schedule, rig, groupId, armed }: SessionFacts): void {
    if (!schedule) return;
    const times = {
      startUtcMs: Date.parse(schedule.plannedStart),
      endUtcMs: Date.parse(schedule.plannedEnd),
    };
    const names = { plannedId: schedule.plannedId, scheduleId: schedule.id, scheduleName: schedule.name };
    this.db
      .insert(pastRuns)
      .values({ ...names, ...times, occurrence: "", rig, groupId, armed, skipped: false, moved: false })
      .onConflictDoUpdate({ target: pastRuns.plannedId, set: times, setWhere: eq(pastRuns.rig, rig) })
      .run();
  }

  private unreportedOf(scheduleId: string): SQL | undefined {
    const reports = this.db
      .select({ id: sessions.id })
      .from(sessions)
      .where(eq(sessions.plannedId, pastRuns.plannedId));
    return and(eq(pastRuns.scheduleId, scheduleId), notExists(reports));
  }

  private write(work: () => void): void {
    this.loaded = undefined;
    this.db.transaction(work, { behavior: "immediate" });
  }
}
