import { IDENTITY_SAMPLES } from "@rigdeck/formats";
import type { Finding } from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import { putCopy, refreshPath } from "../catalog/copies.ts";
import type { Descriptions } from "../catalog/descriptions.ts";
import type { Entry } from "../catalog/entries.ts";
import { refreshSearch } from "../catalog/search.ts";
import { copies, recordingFacts, sessions } from "../catalog/tables.ts";
import type { Database } from "../storage/database.ts";
import { prepared } from "../storage/prepared.ts";

type Found = Extract<Finding, { kind: "recording" }>;

export interface Place {
  rig: string | null;
  nowUtcMs: number;
}

export interface Stored {
  id: string;
  copyId: number;
  isNew: boolean;
}

const LOSSES = new Set(["cut-short", "gap", "garbled", "missing-file", "unequal-lengths"]);

function startOf({ facts: { start } }: Found) {
  const wallMs = start && Date.parse(`${start.local}Z`);
  return {
    startedAt: start?.local ?? null,
    startSource: start?.source ?? null,
    startedWallMs: wallMs,
    startedUtcMs: wallMs ?? 0,
  };
}

function extentOf({ facts, files }: Found) {
  const loss = facts.warnings.find(({ code }) => LOSSES.has(code));
  return {
    status: loss ? ("interrupted" as const) : ("complete" as const),
    endReason: loss?.message ?? null,
    samples: facts.samples,
    gapCount: facts.gapCount,
    bytes: files.reduce((sum, file) => sum + file.bytes, 0),
  };
}

// These run for every new recording, where building them with Drizzle would take longer than running them.
const FIND_ENTRY = "select kind, samples, started_at as startedAt from sessions where id = ?";
const ADD_FACTS = "insert into recording_facts (session_id, facts) values (?, ?)";
const ADD_ENTRY = `
  insert into sessions (kind, emulated, started_by, subject, project, notes,
    id, name, layout, sample_rate_hz, amplifier_channels, path,
    started_at, start_source, started_wall_ms, started_utc_ms, status, end_reason, samples, gap_count, bytes)
  values ('recording', 0, '', '', '', '',
    @id, @name, @layout, @sampleRateHz, @amplifierChannels, @path,
    @startedAt, @startSource, @startedWallMs, @startedUtcMs, @status, @endReason, @samples, @gapCount, @bytes)`;

type Known = Pick<Entry, "kind" | "samples" | "startedAt">;

function addRecording(db: Database, found: Found): void {
  const { facts, path } = found;
  const amplifierChannels = facts.channelCounts.amplifier ?? 0;
  prepared(db, ADD_ENTRY).run({ ...facts, path, amplifierChannels, ...startOf(found), ...extentOf(found) });
  prepared(db, ADD_FACTS).run(facts.id, JSON.stringify(facts));
}

/** An entry tells of its longest copy, and keeps a start time that a renamed copy has lost. */
function updateRecording(db: Database, found: Found, known: Known): void {
  const { id, name, samples, start } = found.facts;
  const isLongest = samples >= known.samples;
  const change = {
    ...(isLongest && extentOf(found)),
    ...(start && !known.startedAt && { name, ...startOf(found) }),
  };
  if (Object.keys(change).length > 0) db.update(sessions).set(change).where(eq(sessions.id, id)).run();
  if (isLongest)
    db.update(recordingFacts).set({ facts: found.facts }).where(eq(recordingFacts.sessionId, id)).run();
}

const FORMER_SELVES = `
  select id, session_id as sessionId from copies
  where session_id != ? and rig is ? and samples is not null
    and (path in (select value from json_each(?)) or (path = ? and samples < ${IDENTITY_SAMPLES}))`;

/**
 * A recording may be in the catalog under another id: its later pieces were copied here first, or it was seen before
 * it had the samples that make its id. Such an entry hands on what people wrote, and goes unless that would lose some.
 */
function absorbFormerSelves(
  db: Database,
  descriptions: Descriptions,
  found: Found,
  rig: string | null,
): void {
  const { id } = found.facts;
  const select = prepared<{ id: number; sessionId: string }>(db, FORMER_SELVES);
  for (const former of select.all(id, rig, JSON.stringify(found.laterPieces), found.path)) {
    db.delete(copies).where(eq(copies.id, former.id)).run();
    refreshPath(db, former.sessionId);
    if (db.select().from(copies).where(eq(copies.sessionId, former.sessionId)).get()) continue;
    const description = descriptions.read(former.sessionId);
    if (description.editedAt && descriptions.read(id).editedAt) continue;
    descriptions.restore({ ...description, sessionId: id });
    db.delete(sessions).where(eq(sessions.id, former.sessionId)).run();
  }
}

export function storeRecording(db: Database, descriptions: Descriptions, found: Found, place: Place): Stored {
  const { path, folder, files, facts } = found;
  const { id, samples } = facts;
  const known = prepared<Known>(db, FIND_ENTRY).get(id);
  if (known?.kind === "session") throw new Error("the catalog has a session with its id");
  if (known) updateRecording(db, found, known);
  else addRecording(db, found);
  const sighting = { sessionId: id, kind: "indexed", rig: place.rig, path, folder, files, samples } as const;
  const copyId = putCopy(db, sighting, place.nowUtcMs);
  absorbFormerSelves(db, descriptions, found, place.rig);
  if (known) refreshPath(db, id);
  refreshSearch(db, id);
  return { id, copyId, isNew: !known };
}
