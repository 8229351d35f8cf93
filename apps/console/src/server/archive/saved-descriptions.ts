import { rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { DESCRIPTION_FILE } from "@rigdeck/formats";
import { Description } from "@rigdeck/protocol";
import { eq, sql } from "drizzle-orm";
import { findEntry } from "../catalog/entries.ts";
import { sessions } from "../catalog/tables.ts";
import { parseMessage } from "../parse-message.ts";
import { among } from "../storage/among.ts";
import type { Database } from "../storage/database.ts";
import { subjectRecords } from "../subjects/tables.ts";
import { findArchived } from "./ledger.ts";
import { descriptionsFolder, namesIn, needMounted, ownerOf, readText, replaceText } from "./place.ts";
import type { Place } from "./settings.ts";
import { unsavedDescriptions } from "./tables.ts";
import type { Work } from "./work.ts";

export const loosePath = (place: Place, sessionId: string) =>
  join(descriptionsFolder(place), `${sessionId}.json`);

const parse = (text = "") => parseMessage(Description, text.replace(/^\uFEFF/, ""));

/** These entries, or without `ids` all that anyone has written about. */
export function markUnsaved(db: Database, ids?: string[]): void {
  const which = ids
    ? sql`id in ${among(ids)}`
    : sql`edited_at is not null or subject in (select name from ${subjectRecords})`;
  db.run(sql`insert or ignore into ${unsavedDescriptions} select id from ${sessions} where ${which}`);
}

/** The entries that the archive has a description of, apart from any session's folder. */
export async function looseDescriptions(place: Place): Promise<string[]> {
  const names = await namesIn(descriptionsFolder(place));
  return names.filter((name) => name.endsWith(".json")).map((name) => name.slice(0, -".json".length));
}

export const someUnsaved = (db: Database, limit: number) =>
  db
    .select()
    .from(unsavedDescriptions)
    .orderBy(sql`random()`)
    .limit(limit)
    .all()
    .map(({ sessionId }) => sessionId);

/**
 * Brings the archive's description of an entry and the catalog's into step. What the archive holds is read first and
 * wins if it is newer, so that a catalog which was lost or restored never wipes out what people wrote.
 */
export async function saveDescription(work: Omit<Work, "pace">, sessionId: string): Promise<void> {
  const { db, descriptions, place, signal, now } = work;
  const loose = loosePath(place, sessionId);
  const folder = findArchived(db, sessionId)?.folder;
  const isInFolder = folder !== undefined && (await ownerOf(folder)) === sessionId;
  const target = isInFolder ? join(folder, DESCRIPTION_FILE) : loose;
  await needMounted(place);
  const texts = await Promise.all([readText(target), isInFolder ? readText(loose) : undefined]);
  signal.throwIfAborted();
  if (!findEntry(db, sessionId)) return;
  for (const text of texts) {
    const saved = parse(text);
    if (saved?.sessionId === sessionId) descriptions.restore(saved);
  }
  const textNow = () => `${JSON.stringify(descriptions.read(sessionId), null, 2)}\n`;
  const text = textNow();
  // One that someone edited by hand, or that a newer Rigdeck wrote, may hold words that are nowhere else.
  if (texts[0] !== undefined && !parse(texts[0])) await rename(target, `${target}.${now()}.unreadable`);
  if (text !== texts[0]) await replaceText(target, text);
  if (parse(texts[1])) await rm(loose);
  signal.throwIfAborted();
  const isStill =
    findEntry(db, sessionId) && text === textNow() && findArchived(db, sessionId)?.folder === folder;
  if (isStill) db.delete(unsavedDescriptions).where(eq(unsavedDescriptions.sessionId, sessionId)).run();
}
