import type { EventBody, Position, RigEvent, SessionFacts, SessionStatus } from "@rigdeck/protocol";
import { index, integer, primaryKey, real, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";

/** What lists show and filter by. Anything large is kept out, so that a scan of all sessions stays quick. */
export const sessions = sqliteTable(
  "sessions",
  {
    id: text("id").primaryKey(),
    rig: text("rig").notNull(),
    groupId: text("group_id"),
    /** The planned run that it is, or is a part of. */
    plannedId: text("planned_id"),
    emulated: integer("emulated", { mode: "boolean" }).notNull(),
    status: text("status").$type<SessionStatus>().notNull(),
    startedAt: text("started_at").notNull(),
    /** `startedAt` carries its rig's offset, so it cannot be sorted as text. */
    startedUtcMs: integer("started_utc_ms").notNull(),
    startedBy: text("started_by").notNull(),
    endedAt: text("ended_at"),
    endReason: text("end_reason"),
    plannedSeconds: real("planned_seconds"),
    subject: text("subject").notNull(),
    project: text("project").notNull(),
    notes: text("notes").notNull(),
    sampleRateHz: real("sample_rate_hz").notNull(),
    amplifierChannels: integer("amplifier_channels").notNull(),
    samples: integer("samples").notNull().default(0),
    bytes: integer("bytes").notNull().default(0),
    gapCount: integer("gap_count").notNull().default(0),
    path: text("path").notNull(),
    /** Its names, labels and markers as `searchable` gives them. */
    searchText: text("search_text").notNull(),
  },
  (table) => [
    index("sessions_by_start").on(table.startedUtcMs, table.id),
    index("sessions_by_rig").on(table.rig, table.startedUtcMs),
    index("sessions_by_plan").on(table.plannedId),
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

export const recordings = sqliteTable(
  "recordings",
  {
    sessionId: sessionId(),
    recording: integer("recording").notNull(),
    startedAt: text("started_at").notNull(),
    firstTimestamp: integer("first_timestamp").notNull(),
    samples: integer("samples").notNull().default(0),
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
