import { createReadStream } from "node:fs";
import { open, readdir, rename, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { hashFile } from "../checksums.ts";
import { fileError, systemCode } from "../format-error.ts";
import { dataFiles, INFO_FILE, TIME_FILE } from "../header/data-files.ts";
import { HeaderReader } from "../reading/header-reader.ts";
import { openPiece } from "../reading/open-piece.ts";
import type { Piece } from "../reading/piece.ts";
import { endOf } from "../reading/runs.ts";
import type { ClosedFile } from "../writing/piece-files.ts";

const SPARE = ".spare";
/** What a crash leaves of a header that had not reached the disk. */
const UNWRITTEN_HEADER = ["not-found", "empty-file", "cut-header", "not-intan"];
/** A crash can leave a file of a new piece empty or uncreated only until the first sync. Later, it has been removed. */
const UNSYNCED_SECONDS = 10;

export interface ClosedPiece {
  /** Empty if not one whole block was saved. */
  readonly files: readonly ClosedFile[];
  readonly samples: number;
  /** How much was moved into `.spare` files. */
  readonly spareBytes: number;
}

/**
 * Closes, in place, a piece that a crash took from `RecordingWriter`, so that other readers open it. What follows the
 * last whole block of each file moves to `<file>.spare`; with no whole block, all of it does. It is safe to run again.
 * `folder`, `piece` and `firstTimestamp` are as the writer reported them on opening.
 */
export async function closeCutPiece(
  folder: string,
  opened: Pick<ClosedFile, "piece" | "firstTimestamp">,
): Promise<ClosedPiece> {
  const { piece, firstTimestamp } = opened;
  const isFile = piece.endsWith(".rhd");
  const pathOf = (name: string) => (isFile ? piece : `${piece}/${name}`);
  try {
    // A disk that is not connected must not pass for a piece that was never written.
    await stat(folder);
    const found = await openPiece(join(folder, pathOf(INFO_FILE)), new HeaderReader(), {}).catch(
      (error: unknown) => {
        if (!UNWRITTEN_HEADER.includes(systemCode(error))) throw error;
      },
    );
    const { samples, lengths } = found ? wholeBlocksOf(found) : { samples: 0, lengths: [] };
    if (samples === 0) return { files: [], samples, spareBytes: await setAside(join(folder, piece)) };
    const files: ClosedFile[] = [];
    let spareBytes = 0;
    for (const { name, bytes } of lengths) {
      const path = pathOf(name);
      spareBytes += await cutTo(join(folder, path), bytes);
      files.push({ path, piece, firstTimestamp, samples, bytes, sha256: await hashFile(join(folder, path)) });
    }
    return { files, samples, spareBytes };
  } catch (error) {
    throw fileError("write", join(folder, piece), error);
  }
}

/** The samples in whole blocks that every file holds, and each file's length at that point. */
function wholeBlocksOf({ layout, runs, warnings, stored, files }: Piece) {
  const { shape, header, headerBytes, channels } = stored;
  const lacksFile = warnings.some(({ code }) => code === "missing-file" || code === "timing-assumed");
  const justBegun = endOf(runs) < UNSYNCED_SECONDS * header.sampleRateHz;
  const blocks = lacksFile && justBegun ? 0 : Math.floor(endOf(runs) / shape.samples);
  const samples = blocks * shape.samples;
  if (layout === "traditional" || layout === "header-only") {
    return { samples, lengths: [{ name: "", bytes: headerBytes + 2 * blocks * shape.words }] };
  }
  const data = dataFiles(channels, layout).map(({ name, width }) => ({ name, bytes: 2 * width * samples }));
  const all = [{ name: INFO_FILE, bytes: headerBytes }, { name: TIME_FILE, bytes: 4 * samples }, ...data];
  const present = new Set(files.filter((file) => file.bytes > 0).map((file) => basename(file.path)));
  return { samples, lengths: all.filter(({ name }) => present.has(name)) };
}

/** The tail is on the disk under its own name before the file loses it. */
async function cutTo(path: string, bytes: number): Promise<number> {
  await using file = await open(path, "r+");
  const spareBytes = (await file.stat()).size - bytes;
  if (spareBytes > 0) {
    await using spare = await open(path + SPARE, "w");
    await writeFile(spare, createReadStream(path, { start: bytes }));
    await spare.sync();
    await file.truncate(bytes);
  }
  await file.sync();
  return spareBytes;
}

async function setAside(path: string): Promise<number> {
  const status = await stat(path).catch((error: unknown) => {
    if (systemCode(error) !== "ENOENT") throw error;
  });
  if (!status) return 0;
  if (!status.isDirectory()) return rename(path, path + SPARE).then(() => status.size);
  let bytes = 0;
  for (const name of await readdir(path))
    if (/\.(rhd|dat)$/.test(name)) bytes += await setAside(join(path, name));
  return bytes;
}
