import type { ChannelQuality } from "@rigdeck/protocol";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { sessions } from "../catalog/tables.ts";

/** How each amplifier channel of an entry was on the whole. Unlike its overview, this is there when no copy is. */
export const channelQualities = sqliteTable("channel_qualities", {
  sessionId: text("session_id")
    .primaryKey()
    .references(() => sessions.id, { onDelete: "cascade" }),
  /** Of the entry when it was judged; an old recording may grow. */
  samples: integer("samples").notNull(),
  channels: text("channels", { mode: "json" }).$type<ChannelQuality[]>().notNull(),
});
