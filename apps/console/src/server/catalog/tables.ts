import type {
  ClockFit,
  CopyFile,
  Description,
  EventBody,
  Position,
  RecordingFacts,
  RigEvent,
  SessionFacts,
  SessionStatus,
  VerdictValue,
} from "@rigdeck/protocol";

import { index, integer, primaryKey, real, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { Quality, Thumbnail } from "./quality.ts";

/**
 * The catalog's entries: Rigdeck's sessions, and recordings from before it. It holds what lists show and filter by.
 */
export const sessions = sqliteTable(
  "sessions",
  {
    /** Its row in the search index. */
    key: integer("key").primaryKey(),
    id: text("id").notNull().unique(),
    /** A `session` has a `session.json`; a `recording` is Intan files alone. */
    kind: text("kind").$type<"session" | "recording">().notNull().default("session"),
    /** Of its folder or first file. */
    name: text("name").notNull().default(""),
    rig: text("rig"),
    groupId: text("group_id"),
    /** The planned run that it is, or is a part of. */
    plannedId: text("planned_id"),
    emulated: integer("emulated", { mode: "boolean" }).notNull(),
    status: text("status").$type<SessionStatus>().notNull(),
    /** With its rig's offset. From a name it is a clock reading of unknown zone, and has no offset. */
    startedAt: text("started_at"),
    startSource: text("start_source").$type<"rig" | "file-name" | "folder-name">(),
    /** For sorting. A reading of unknown zone counts as UTC, and no time at all as 0. */
    startedUtcMs: integer("started_utc_ms").notNull(),
    /** The reading of the clock where it was recorded, as if that were UTC: for dates that no viewer's zone moves. */
    startedWallMs: integer("started_wall_ms"),
    startedBy: text("started_by").notNull(),
    endedAt: text("ended_at"),
    endReason: text("end_reason"),
    plannedSeconds: real("planned_seconds"),
    layout: text("layout").$type<RecordingFacts["layout"]>().notNull().default("traditional"),
    sampleRateHz: real("sample_rate_hz").notNull(),
    amplifierChannels: integer("amplifier_channels").notNull(),
    samples: integer("samples").notNull().default(0),
    bytes: integer("bytes").notNull().default(0),
    gapCount: integer("gap_count").notNull().default(0),
    /** Of its original, or else of its best copy. */
    path: text("path").notNull(),
    quality: text("quality").$type<Quality>(),
    qualityReason: text("quality_reason"),

    subject: text("subject").notNull(),
    project: text("project").notNull(),
    experimenter: text("experimenter").notNull().default(""),
    tags: text("tags", { mode: "json" }).$type<Description["tags"]>().notNull().default([]),
    verdict: text("verdict").$type<VerdictValue>(),
    verdictBy: text("verdict_by"),
    verdictAt: text("verdict_at"),
    editedBy: text("edited_by"),
    editedAt: text("edited_at"),
    notes: text("notes").notNull(),
  },
  (table) => [
    // Holds all that a list filters and sorts by, so that no filter has to read the rows themselves.
    index("sessions_for_lists").on(
      table.startedUtcMs,
      table.id,
      table.startedWallMs,
      table.samples,
      table.sampleRateHz,
      table.bytes,
      table.amplifierChannels,
      table.status,
      table.quality,
      table.verdict,
      table.rig,
      table.subject,
      table.project,
      table.tags,
    ),
    index("sessions_by_rig").on(table.rig),
    index("sessions_by_subject").on(table.subject),
    index("sessions_by_project").on(table.project),
    index("sessions_by_experimenter").on(table.experimenter),
    index("sessions_by_tags").on(table.tags),
    index("sessions_by_plan").on(table.plannedId),
    index("sessions_by_group").on(table.groupId),
  ],
);

const sessionId = () =>
  text("session_id")
    .notNull()
    .references(() => sessions.id, { onDelete: "cascade" });

/** All that was known at the start, the settings included. */
export const sessionFacts = sqliteTable("session_facts", {
  sessionId: sessionId().primaryKey(),
  facts: text("facts", { mode: "json" }).$type<SessionFacts>().notNull(),
});

/** The same for a recording from before Rigdeck, from its longest copy. */
export const recordingFacts = sqliteTable("recording_facts", {
  sessionId: sessionId().primaryKey(),
  facts: text("facts", { mode: "json" }).$type<RecordingFacts>().notNull(),
});

export const thumbnails = sqliteTable("thumbnails", {
  sessionId: sessionId().primaryKey(),
  thumbnail: text("thumbnail", { mode: "json" }).$type<Thumbnail>().notNull(),
});

/** The places where an entry's files lie. */
export const copies = sqliteTable(
  "copies",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    sessionId: sessionId(),
    kind: text("kind").$type<"original" | "archive" | "indexed">().notNull(),
    /** null: the console's computer. */
    rig: text("rig"),
    /** A session's folder, or an old recording's first piece, as that computer spells it. */
    path: text("path").notNull(),
    /** Where the paths of its files start. */
    folder: text("folder").notNull(),
    /** Whether it was there when last looked for. */
    present: integer("present", { mode: "boolean" }).notNull().default(true),
    firstSeenUtcMs: integer("first_seen_utc_ms").notNull(),
    lastSeenUtcMs: integer("last_seen_utc_ms").notNull(),
    lastVerifiedUtcMs: integer("last_verified_utc_ms"),
    /** Of an old recording, whose copies may differ in names and length. A session's are in `files`. */
    samples: integer("samples"),
    files: text("files", { mode: "json" }).$type<CopyFile[]>(),
  },
  (table) => [index("copies_by_session").on(table.sessionId), index("copies_by_path").on(table.path)],
);

export const recordings = sqliteTable(
  "recordings",
  {
    sessionId: sessionId(),
    recording: integer("recording").notNull(),
    startedAt: text("started_at").notNull(),
    firstTimestamp: integer("first_timestamp").notNull(),
    samples: integer("samples").notNull().default(0),
    clockFit: text("clock_fit", { mode: "json" }).$type<ClockFit>(),
  },
  (table) => [primaryKey({ columns: [table.sessionId, table.recording] })],
);

export const files = sqliteTable(
  "files",
  {
    id: integer("id").primaryKey(),
    sessionId: sessionId(),
    recording: integer("recording").notNull(),
    path: text("path").notNull(),
    firstTimestamp: integer("first_timestamp").notNull(),
    samples: integer("samples").notNull(),
    bytes: integer("bytes").notNull(),
    sha256: text("sha256"),
  },
  (table) => [uniqueIndex("files_by_session").on(table.sessionId, table.recording, table.path)],
);

export const gaps = sqliteTable(
  "gaps",
  {
    id: integer("id").primaryKey(),
    sessionId: sessionId(),
    recording: integer("recording").notNull(),
    firstTimestamp: integer("first_timestamp").notNull(),
    samples: integer("samples"),
    cause: text("cause").notNull(),
  },
  (table) => [index("gaps_by_session").on(table.sessionId)],
);

export const events = sqliteTable(
  "events",
  {
    /** The order of arrival, which is the order on the rig even if its clock stepped. */
    sequence: integer("sequence").primaryKey(),
    id: text("id").notNull(),
    rig: text("rig").notNull(),
    at: text("at").notNull(),
    level: text("level").$type<RigEvent["level"]>().notNull(),
    message: text("message").notNull(),
    sessionId: text("session_id"),
    position: text("position", { mode: "json" }).$type<Position>(),
    kind: text("kind").$type<EventBody["kind"]>().notNull(),
    body: text("body", { mode: "json" }).$type<EventBody>().notNull(),
  },
  (table) => [
    uniqueIndex("events_once").on(table.rig, table.id),
    index("events_by_rig").on(table.rig),
    index("events_by_session").on(table.sessionId),
  ],
);
