import {
  applyEvent,
  DEFAULT_SETTINGS,
  type EventBody,
  newId,
  newSession,
  type RigEvent,
  type SessionFacts,
} from "@rigdeck/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchDatabase } from "../storage/testing/database.ts";
import { Catalog } from "./catalog.ts";
import { listSessions } from "./list.ts";
import { getSession } from "./queries.ts";

const AT = "2026-03-01T10:00:00.000+01:00";

function openCatalog() {
  const db = scratchDatabase();
  const catalog = new Catalog(db);
  const sources = { db, fleet: { find: () => undefined } };
  const eventOf = (sessionId: string, body: EventBody, more: Partial<RigEvent> = {}): RigEvent => ({
    ...{ v: 1, id: newId(), rig: "rig-1", at: AT, level: "info", message: "Noted.", position: null },
    ...{ sessionId, body, ...more },
  });
  function start(more: Partial<SessionFacts> = {}) {
    const facts: SessionFacts = {
      ...{
        id: newId(),
        rig: "rig-1",
        groupId: null,
        emulated: true,
        startedAt: AT,
        timeZone: "Europe/Berlin",
      },
      ...{
        startedBy: "Maria",
        plannedSeconds: null,
        schedule: null,
        continues: null,
        armed: false,
        resumeOutputs: false,
        subject: "",
        project: "",
        notes: "",
        sampleRateHz: 20_000,
      },
      ...{ amplifierChannels: 32, settings: DEFAULT_SETTINGS, board: null, ports: [], agentVersion: "1" },
      actual: { lowerHz: 0.1, upperHz: 7500, dspCutoffHz: 1, impedanceFrequencyHz: null },
      ...more,
    };
    catalog.record("rig-1", eventOf(facts.id, { kind: "session-started", facts, path: "/data" }));
    return facts;
  }
  const search = (query: string) => listSessions(sources, { query, limit: 50 }).sessions.map(({ id }) => id);
  return { db, catalog, sources, eventOf, start, search };
}

/** The events of one recording: pieces that open and perhaps close, with gaps between. */
function recordingBodies(recording: number, pieces: { samples: number; closes: boolean; gap: boolean }[]) {
  const bodies: EventBody[] = [{ kind: "recording-started", recording, startedAt: AT, firstTimestamp: -60 }];
  for (const [index, { samples, closes, gap }] of pieces.entries()) {
    const open = {
      path: `${recording}/${index}.rhd`,
      firstTimestamp: index,
      samples: 0,
      bytes: 0,
      sha256: null,
    };
    const closed = { ...open, samples, bytes: 2 * samples, sha256: "a".repeat(64) };
    bodies.push({ kind: "files-opened", recording, files: [open] });
    if (closes) bodies.push({ kind: "files-closed", recording, samples, files: [closed] });
    if (gap)
      bodies.push({ kind: "gap", gap: { recording, firstTimestamp: index, samples: null, cause: "usb" } });
  }
  return bodies;
}

test("holds what session.json holds, however often each event is delivered", () => {
  const { catalog, sources, eventOf, start } = openCatalog();
  const piece = fc.record({ samples: fc.nat(2 ** 31 - 1), closes: fc.boolean(), gap: fc.boolean() });
  const story = fc.array(fc.array(piece, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.property(story, fc.boolean(), (recordings, ends) => {
    const facts = start();
    const bodies = recordings.flatMap((pieces, index) => recordingBodies(index, pieces));
    if (ends) bodies.push({ kind: "session-ended", status: "interrupted" });
    const events = bodies.map((body) => eventOf(facts.id, body));
    for (const event of events) expect(catalog.record("rig-1", event)).toBe("stored");
    for (const event of events) expect(catalog.record("rig-1", event)).toBe("repeated");

    const stored = getSession(sources, facts.id);
    expect(stored).toMatchObject(events.reduce(applyEvent, newSession(facts)));
    expect(stored.events.slice(1)).toEqual(events);
    expect(stored.gapCount).toBe(stored.gaps.length);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("an event that cannot be stored whole leaves nothing, so its redelivery counts", () => {
  const { db, catalog, sources, eventOf, start } = openCatalog();
  const { id } = start();
  const gap = eventOf(id, {
    kind: "gap",
    gap: { recording: 0, firstTimestamp: 0, samples: 60, cause: "usb" },
  });
  db.$client.exec("CREATE TRIGGER full BEFORE INSERT ON gaps BEGIN SELECT raise(ABORT, 'disk full'); END");
  expect(() => catalog.record("rig-1", gap)).toThrow();
  db.$client.exec("DROP TRIGGER full");
  expect(catalog.record("rig-1", gap)).toBe("stored");
  expect(getSession(sources, id).gaps).toHaveLength(1);
});

test("a rig can touch only its own sessions", () => {
  const { catalog, sources, eventOf, start } = openCatalog();
  const facts = start();
  const ending = { kind: "session-ended", status: "failed" } as const;
  const claim = { kind: "session-started", facts: { ...facts, id: "other" }, path: "/" } as const;
  expect(catalog.record("rig-2", eventOf(facts.id, ending))).toBe("refused");
  expect(catalog.record("rig-2", eventOf(facts.id, ending, { rig: "rig-2" }))).toBe("refused");
  expect(catalog.record("rig-2", eventOf("other", claim, { rig: "rig-2" }))).toBe("refused");
  expect(listSessions(sources, { query: "", limit: 5 }).sessions).toMatchObject([{ status: "recording" }]);
});

test("the answer to stop stands in for last events that are held up, and they then count once", async () => {
  const { catalog, sources, eventOf, start } = openCatalog();
  const { id } = start();
  await catalog.confirmEnd("rig-1", { sessionId: id, status: "complete", samples: 600, path: "/data" }, 1);
  expect(getSession(sources, id)).toMatchObject({ status: "complete", samples: 600 });
  for (const body of recordingBodies(0, [{ samples: 600, closes: true, gap: false }])) {
    catalog.record("rig-1", eventOf(id, body));
  }
  expect(getSession(sources, id)).toMatchObject({ status: "complete", samples: 600, bytes: 1200 });
});

test("search text is text, in any case and with or without accents", () => {
  const { catalog, eventOf, start, search } = openCatalog();
  const mouse = start({ subject: "Mouse-12", project: "Gedächtnis" }).id;
  const odd = start({ notes: `100% "NEAR(" a_b o'clock` }).id;
  catalog.record("rig-1", eventOf(mouse, { kind: "marker", by: "Maria" }, { message: "Ketamine given" }));
  for (const query of ["mouse-12", "mouse–12", "GEDACHTNIS", " ketamine  mouse "])
    expect(search(query)).toEqual([mouse]);
  for (const query of ['"', "NEAR(", "%", "a_b", "'"]) expect(search(query)).toEqual([odd]);
  expect(search("mouse 100%")).toEqual([]);
});

test("pages run newest first by real time, and a new session does not shift them", () => {
  const { sources, start } = openCatalog();
  const times = ["2026-03-01T09:30:00Z", AT, AT, "2026-03-01T12:00:00+09:00"];
  const [newest, second, third, oldest] = times.map((startedAt) => start({ startedAt }).id);
  const first = listSessions(sources, { query: "", limit: 2 });
  start({ startedAt: "2027-01-01T00:00:00Z" });
  const rest = listSessions(sources, { query: "", limit: 2, cursor: first.nextCursor });
  const ids = [...first.sessions, ...rest.sessions].map(({ id }) => id);
  expect(ids).toEqual([newest, ...[second, third].sort().reverse(), oldest]);
  expect(rest.nextCursor).toBeNull();
});
