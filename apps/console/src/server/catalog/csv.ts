import { pipeline } from "node:stream/promises";
import { setImmediate as breathe } from "node:timers/promises";
import { check } from "@rigdeck/protocol";
import type { Call } from "../http/route.ts";
import type { Sources } from "./copies.ts";
import { Ordering, sortedKeys, summariesOf } from "./list.ts";
import { parseListing } from "./listing-url.ts";
import type { SessionSummary } from "./queries.ts";

const ROWS_AT_ONCE = 250;

type Cell = string | number | boolean | null;

const COLUMNS: Record<string, (session: SessionSummary) => Cell> = {
  id: (session) => session.id,
  name: (session) => session.name,
  started_at: (session) => session.startedAt,
  start_source: (session) => session.startSource,
  rig: (session) => session.rig,
  emulated: (session) => session.emulated,
  status: (session) => session.status,
  subject: (session) => session.subject,
  project: (session) => session.project,
  experimenter: (session) => session.experimenter,
  tags: (session) => session.tags.join("; "),
  verdict: (session) => session.verdict,
  verdict_by: (session) => session.verdictBy,
  quality: (session) => session.quality,
  seconds: (session) => Number((session.samples / session.sampleRateHz).toFixed(6)),
  samples: (session) => session.samples,
  sample_rate_hz: (session) => session.sampleRateHz,
  amplifier_channels: (session) => session.amplifierChannels,
  gaps: (session) => session.gapCount,
  bytes: (session) => session.bytes,
  path: (session) => session.path,
  notes: (session) => session.notes,
};

/** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
function cellText(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const lineOf = (cells: Cell[]) => `${cells.map(cellText).join(",")}\r\n`;

async function* csvOf(sources: Sources, keys: number[]): AsyncGenerator<string> {
  // Without the byte order mark, Excel misreads every accent.
  yield `\uFEFF${lineOf(Object.keys(COLUMNS))}`;
  for (let at = 0; at < keys.length; at += ROWS_AT_ONCE) {
    const rows = summariesOf(sources, keys.slice(at, at + ROWS_AT_ONCE));
    yield rows.map((row) => lineOf(Object.values(COLUMNS).map((cellOf) => cellOf(row)))).join("");
    await breathe();
  }
}

/** Sends all of the list that `/sessions` shows with the same parameters. */
export async function sendSessionsCsv({ lab, url, response }: Call<"viewer">) {
  const keys = sortedKeys(lab, check(Ordering, parseListing(url.searchParams)));
  response.setHeader("content-type", "text/csv; charset=utf-8");
  response.setHeader("content-disposition", 'attachment; filename="sessions.csv"');
  await pipeline(csvOf(lab, keys), response);
}
