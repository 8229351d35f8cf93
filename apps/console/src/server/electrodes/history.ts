import { and, between, desc, eq, getTableColumns, gt, inArray, ne, sql } from "drizzle-orm";
import { sessions } from "../catalog/tables.ts";
import { channelQualities } from "../signals/tables.ts";
import type { Database } from "../storage/database.ts";
import { impedanceTests } from "./tables.ts";

/** Of each kind, the newest. */
const MAX_POINTS = 400;
/** A test that names no subject belongs to that of its rig's nearest session, if one began or ended within this. */
const NEAR_MS = 3 * 3_600_000;

const byName = new Intl.Collator("en", { numeric: true }).compare;

type Test = typeof impedanceTests.$inferSelect;

function nearestSubject(db: Database, { origin, measuredUtcMs: at }: Pick<Test, "origin" | "measuredUtcMs">) {
  const endUtcMs = sql`${sessions.startedUtcMs} + 1000.0 * ${sessions.samples} / ${sessions.sampleRateHz}`;
  const distanceMs = sql<number>`max(${sessions.startedUtcMs} - ${at}, ${at} - (${endUtcMs}))`;
  const nearest = db
    .select({ subject: sessions.subject })
    .from(sessions)
    .where(and(eq(sessions.rig, origin), ne(sessions.status, "missed"), sql`${distanceMs} <= ${NEAR_MS}`))
    .orderBy(distanceMs)
    .limit(1)
    .get();
  return nearest?.subject;
}

function testsOf(db: Database, subject: string): Test[] {
  const tests = impedanceTests;
  const named = db
    .select()
    .from(tests)
    .where(eq(tests.subject, subject))
    .orderBy(desc(tests.measuredUtcMs))
    .limit(MAX_POINTS)
    .all();
  const inHeaders = db
    .select(getTableColumns(tests))
    .from(sessions)
    .innerJoin(tests, eq(tests.sessionId, sessions.id))
    .where(eq(sessions.subject, subject))
    .groupBy(tests.readings)
    .having(sql`${tests.measuredUtcMs} = min(${tests.measuredUtcMs})`)
    .all();
  const stays = db
    .select({
      rig: sql<string>`${sessions.rig}`,
      from: sql<number>`min(${sessions.startedUtcMs})`,
      to: sql<number>`max(${sessions.startedUtcMs} + 1000.0 * ${sessions.samples} / ${sessions.sampleRateHz})`,
    })
    .from(sessions)
    .where(and(eq(sessions.subject, subject), eq(sessions.kind, "session")))
    .groupBy(sessions.rig)
    .all();
  const unnamed = stays.flatMap(({ rig, from, to }) =>
    db
      .select()
      .from(tests)
      .where(
        and(
          eq(tests.subject, ""),
          eq(tests.origin, rig),
          eq(tests.source, "rig"),
          between(tests.measuredUtcMs, from - NEAR_MS, to + NEAR_MS),
        ),
      )
      .orderBy(desc(tests.measuredUtcMs))
      .limit(MAX_POINTS)
      .all()
      .filter((test) => nearestSubject(db, test) === subject),
  );
  return [...named, ...inHeaders, ...unnamed]
    .sort((a, b) => a.measuredUtcMs - b.measuredUtcMs)
    .slice(-MAX_POINTS);
}

/** A subject's impedance tests and the noise of its judged sessions, oldest first. Values follow `electrodes`. */
export function electrodeHistory(db: Database, subject: string) {
  const tests = testsOf(db, subject);
  const dated = and(
    eq(sessions.subject, subject),
    gt(sessions.samples, 0),
    gt(sessions.startedUtcMs, 0),
    ne(sessions.status, "recording"),
  );
  const entries = db
    .select({ id: sessions.id, utcMs: sessions.startedUtcMs })
    .from(sessions)
    .where(dated)
    .orderBy(desc(sessions.startedUtcMs))
    .limit(MAX_POINTS)
    .all()
    .reverse();
  const judged = db
    .select()
    .from(channelQualities)
    .where(
      inArray(
        channelQualities.sessionId,
        entries.map(({ id }) => id),
      ),
    )
    .all();
  const channelsOf = new Map(judged.map(({ sessionId, channels }) => [sessionId, channels]));

  const names = [
    ...tests.flatMap(({ readings }) => readings.map(({ channel }) => channel)),
    ...judged.flatMap(({ channels }) => channels.map(({ name }) => name)),
  ];
  const electrodes = [...new Set(names)].sort(byName);
  const inOrder = (pairs: [string, number][]) => {
    const values = new Map(pairs);
    return electrodes.map((name) => values.get(name) ?? null);
  };
  return {
    electrodes,
    impedances: tests.map(({ id, source, origin, measuredUtcMs: utcMs, frequencyHz, readings }) => ({
      ...{ id, source, origin, utcMs, frequencyHz },
      values: inOrder(readings.map(({ channel, ohms }) => [channel, Number(ohms.toPrecision(3))])),
    })),
    noise: entries.flatMap(({ id, utcMs }) => {
      const channels = channelsOf.get(id);
      return channels
        ? { id, utcMs, values: inOrder(channels.map(({ name, typical }) => [name, typical.noiseMicrovolts])) }
        : [];
    }),
    /** Sessions whose noise is not known yet, because nobody has opened them. */
    unjudged: entries.filter(({ id }) => !channelsOf.has(id)).map(({ id }) => id),
  };
}
