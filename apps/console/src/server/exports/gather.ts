import { createWriteStream } from "node:fs";
import { mkdir, statfs } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { EVENTS_FILE, SESSION_FILE } from "@rigdeck/formats";
import { formatBytes, RigdeckError } from "@rigdeck/protocol";
import { archivedFilesOf, findArchived } from "../archive/ledger.ts";
import { copiesOf } from "../catalog/copies.ts";
import { getEntry, recordingsOf } from "../catalog/entries.ts";
import { plainName } from "../fetch/addresses.ts";
import {
  allOffers,
  bytesOf,
  type FetchParts,
  type Offer,
  recordingOffers,
  unreachable,
} from "../fetch/offers.ts";
import type { ExportOrder } from "./order.ts";

/** The catalog and the broker share this disk, and must never find it full. */
const RESERVE_BYTES = 1e9;

export async function needRoom(folder: string, bytes: number): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  const spare = bavail * bsize - RESERVE_BYTES;
  if (bytes <= spare) return;
  const message = `The console's disk has too little room for this export (${formatBytes(bavail * bsize)} free): remove earlier ones, export less, or run "rigdeck export" where the files are.`;
  throw new RigdeckError("disk-full", message);
}

/** The pieces of a recording that a range needs, with one more on each side for the filters, and the range within them. */
function piecesFor({ db }: FetchParts, order: ExportOrder, index: number, offers: Offer[]) {
  const { startSeconds = 0, endSeconds = Infinity } = order;
  const { layout, sampleRateHz, kind } = getEntry(db, order.id);
  if (kind !== "session" || layout !== "traditional" || order.alignTo) return { offers, skippedSeconds: 0 };
  const files = recordingsOf(db, order.id)[index]!.files.filter(({ sha256 }) => sha256);
  const starts = files.map(
    ({ firstTimestamp }) => (firstTimestamp - files[0]!.firstTimestamp) / sampleRateHz,
  );
  const first = Math.max(0, starts.findLastIndex((start) => start <= startSeconds) - 1);
  const last = starts.findLastIndex((start) => start < endSeconds) + 1;
  return { offers: offers.slice(first, last + 1), skippedSeconds: starts[first] ?? 0 };
}

/** A copy on the console's computer that can be read where it lies. */
function localCopy(parts: FetchParts, id: string): string | undefined {
  const archived = findArchived(parts.db, id);
  const isSound =
    archived?.complete && [...archivedFilesOf(parts.db, id).values()].every(({ damage }) => !damage);
  const [best, ...others] = copiesOf(parts, id).filter(({ reachable }) => reachable);
  const candidates = getEntry(parts.db, id).kind === "recording" ? [best] : [best, ...others];
  return candidates.find((copy) => copy?.rig === null && (copy.folder !== archived?.folder || isSound))
    ?.folder;
}

/** A folder on this computer that an export can read an entry from, and the files that must be fetched into it first. */
async function sourceOf(parts: FetchParts, id: string, wanted: Offer[], scratch: string) {
  const local = localCopy(parts, id);
  if (local) return { folder: local, fetches: [] };
  const account = (await allOffers(parts, id)).filter(
    ({ path }) => path === SESSION_FILE || path === EVENTS_FILE,
  );
  if (wanted.some(({ holders }) => holders.length === 0)) throw unreachable(parts, id);
  const folder = join(scratch, id, plainName(getEntry(parts.db, id).name));
  return {
    folder,
    fetches: [...account, ...wanted].map((offer) => ({ offer, to: join(folder, offer.path) })),
  };
}

/** The files of the recordings that an order means, by index. Fails with `bad-value` or `unreachable`. */
export function chosenRecordings(parts: FetchParts, { id, recording }: ExportOrder): [number, Offer[]][] {
  const all = [...recordingOffers(parts, id).entries()];
  const chosen = all.filter(([index, files]) => files.length > 0 && (recording ?? index + 1) === index + 1);
  if (chosen.length === 0) {
    const which = recording === undefined ? "The session" : `Recording ${recording} of ${all.length}`;
    throw new RigdeckError("bad-value", `${which} has no closed file to export.`);
  }
  if (chosen.some(([, files]) => files.some(({ holders }) => holders.length === 0)))
    throw unreachable(parts, id);
  return chosen;
}

interface Watch {
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Brings what an export reads onto this computer, under `scratch`, unless it is here already. */
export async function gather(
  parts: FetchParts,
  order: ExportOrder,
  scratch: string,
  { signal, onProgress }: Watch,
) {
  const { id, alignTo } = order;
  const chosen = chosenRecordings(parts, order);
  const canTrim = chosen.length === 1 && !localCopy(parts, id);
  const trimmed = canTrim ? piecesFor(parts, order, ...chosen[0]!) : undefined;
  const recordings = trimmed ? [trimmed.offers] : chosen.map(([, files]) => files);
  const own = await sourceOf(parts, id, recordings.flat(), scratch);
  const isOther = alignTo !== undefined && alignTo !== id;
  const other = isOther
    ? await sourceOf(parts, alignTo, recordingOffers(parts, alignTo).flat(), scratch)
    : undefined;

  const fetches = [...own.fetches, ...(other?.fetches ?? [])];
  const totalBytes = fetches.reduce((sum, { offer }) => sum + offer.bytes, 0);
  await needRoom(dirname(scratch), totalBytes);
  let doneBytes = 0;
  async function* counted(offer: Offer) {
    for await (const part of bytesOf(offer)) {
      doneBytes += part.length;
      onProgress(doneBytes / totalBytes);
      yield part;
    }
  }
  for (const { offer, to } of fetches) {
    await mkdir(dirname(to), { recursive: true });
    await pipeline(counted(offer), createWriteStream(to), { signal });
  }
  const within = (seconds: number | undefined) => seconds && seconds - (trimmed?.skippedSeconds ?? 0);
  return {
    folder: own.folder,
    recordings: recordings.map((files) => files.map(({ path }) => ({ path }))),
    startSeconds: within(order.startSeconds),
    endSeconds: within(order.endSeconds),
    alignTo: alignTo && (other ?? own).folder,
  };
}
