import { isDeepStrictEqual } from "node:util";
import { MAX_PLANNED_SESSIONS, type Plan, type PlannedSession, type ScheduleOrders } from "@rigdeck/protocol";
import { and, desc, eq, lt, ne } from "drizzle-orm";
import { DAY_MS } from "../day.ts";
import type { Database } from "../storage/database.ts";
import type { Run } from "./outcomes.ts";
import type { Span } from "./rule.ts";
import { idFrom } from "./runs.ts";
import { sentPlans } from "./tables.ts";

export const PLAN_DAYS = 21;

/** A run that no rig has reported leaves the plan after this long, or when there are this many newer ones. */
const UNREPORTED_DAYS = 14;
const MAX_UNREPORTED = 500;
export const MAX_COMING_RUNS = MAX_PLANNED_SESSIONS - MAX_UNREPORTED;

/** Besides the plan that a rig holds, this many newer ones are remembered. */
const MAX_SENT_PLANS = 10;

/** What a plan covers. It moves on by whole days, so that time alone changes a plan only once a day. */
export function planSpan(nowUtcMs: number): Span {
  const today = Math.floor(nowUtcMs / DAY_MS);
  return { startUtcMs: (today - UNREPORTED_DAYS) * DAY_MS, endUtcMs: (today + PLAN_DAYS + 1) * DAY_MS };
}

/** The plan for one rig's runs. Equal plans have equal tags. */
export function planOf(runs: Run[], ordersOf: (id: string) => ScheduleOrders | undefined): Plan {
  const known = runs.filter(({ scheduleId }) => ordersOf(scheduleId));
  const sessions = [
    ...known.filter(({ outcome }) => outcome === "unreported").slice(-MAX_UNREPORTED),
    ...known.filter(({ outcome }) => outcome === "recording" || outcome === "coming"),
  ]
    .slice(0, MAX_PLANNED_SESSIONS)
    .sort((a, b) => a.startUtcMs - b.startUtcMs)
    .map(({ plannedId: id, scheduleId, groupId, startUtcMs, endUtcMs }) => ({
      id,
      scheduleId,
      groupId,
      startUtcMs,
      endUtcMs,
    }));
  const schedules = Object.fromEntries(sessions.map(({ scheduleId }) => [scheduleId, ordersOf(scheduleId)!]));
  return { v: 1, tag: idFrom(JSON.stringify([schedules, sessions])), schedules, sessions };
}

const keyOf = (id: string, { startUtcMs, endUtcMs }: Span) => `${id} ${startUtcMs} ${endUtcMs}`;

/** Plans are never changed, and every open page asks about each rig's hundreds of runs every few seconds. */
const keysByPlan = new WeakMap<Plan, Set<string>>();

function keysOf(plan?: Plan): Set<string> {
  if (!plan) return new Set();
  const keys = keysByPlan.get(plan) ?? new Set(plan.sessions.map((session) => keyOf(session.id, session)));
  keysByPlan.set(plan, keys);
  return keys;
}

type Identified = Span & { plannedId: string; scheduleId: string };

/** How the plan on a rig's disk stands to the one that it should have. */
export interface Delivery {
  /** The rig holds the newest plan, or neither has anything in it. */
  upToDate: boolean;
  /** Whether the newest plan has this run. */
  wants(run: Identified): boolean;
  /** Whether the rig holds this run with its present times and orders. */
  holds(run: Identified): boolean;
  holdsAllOf(scheduleId: string): boolean;
  /** Runs that were cancelled, skipped or moved, and that it will make all the same. */
  stale: (PlannedSession & { scheduleName: string })[];
}

export function deliveryOf(wanted: Plan, held: Plan | undefined, nowUtcMs: number): Delivery {
  const [wantedKeys, heldKeys] = [keysOf(wanted), keysOf(held)];
  const sameOrders = new Set(
    Object.keys(wanted.schedules).filter((id) =>
      isDeepStrictEqual(wanted.schedules[id], held?.schedules[id]),
    ),
  );
  const isNewest = wanted.tag === held?.tag;
  const stale = (isNewest ? [] : (held?.sessions ?? []))
    .filter((session) => session.startUtcMs > nowUtcMs && !wantedKeys.has(keyOf(session.id, session)))
    .map((session) => ({ ...session, scheduleName: held!.schedules[session.scheduleId]!.name }));
  const holds = (run: Identified) =>
    sameOrders.has(run.scheduleId) && heldKeys.has(keyOf(run.plannedId, run));
  return {
    upToDate: isNewest || wantedKeys.size + heldKeys.size === 0,
    wants: (run) => wantedKeys.has(keyOf(run.plannedId, run)),
    holds,
    holdsAllOf: (id) =>
      !stale.some(({ scheduleId }) => scheduleId === id) &&
      wanted.sessions.every((each) => each.scheduleId !== id || holds({ ...each, plannedId: each.id })),
    stale,
  };
}

/** Remembers plans by their tags, because a tag is all that a rig says about the one it holds. */
export class SentPlans {
  private readonly lastFound = new Map<string, Plan>();

  constructor(private readonly db: Database) {}

  note(rig: string, plan: Plan, heldTag: string | null): void {
    const ofRig = eq(sentPlans.rig, rig);
    const { sequence, tag } = sentPlans;
    const newest = this.db
      .select({ sequence, tag })
      .from(sentPlans)
      .where(ofRig)
      .orderBy(desc(sequence))
      .all();
    if (newest[0]?.tag === plan.tag) return;
    this.db.transaction(() => {
      this.db.insert(sentPlans).values({ rig, tag: plan.tag, plan }).run();
      const oldestKept = newest[MAX_SENT_PLANS - 2]?.sequence ?? 0;
      this.db
        .delete(sentPlans)
        .where(and(ofRig, lt(sequence, oldestKept), ne(tag, heldTag ?? "")))
        .run();
    });
  }

  find(rig: string, tag: string | null): Plan | undefined {
    if (tag === null) return undefined;
    if (this.lastFound.get(rig)?.tag === tag) return this.lastFound.get(rig);
    const plan = this.db
      .select()
      .from(sentPlans)
      .where(and(eq(sentPlans.rig, rig), eq(sentPlans.tag, tag)))
      .get()?.plan;
    if (plan) this.lastFound.set(rig, plan);
    return plan;
  }
}
