import { randomBytes, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { open, rm, stat, statfs } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { formatBytes, formatDuration, messageOf } from "@rigdeck/protocol";
import { type Finding, failed, ok, skipped, warning } from "./check.ts";

/** About what files of 256 channels at 30 kS/s grow by, with the other signals on. */
const FULL_RATE_BYTES_PER_SECOND = 16.5e6;
const FULL_RATE = "256 channels at 30 kS/s";
const NIGHT_SECONDS = 12 * 3600;
/** A disk needs this many times the data rate to catch up after a stall. */
const HEADROOM = 2;

const PIECE_BYTES = 8 * 2 ** 20;
const MAX_TEST_BYTES = 16 * PIECE_BYTES;
const MAX_TEST_MS = 3000;

/** Tests the disk that holds `out`, or that would hold it. Leaves nothing behind. */
export async function checkDisk(
  out: string,
  signal: AbortSignal,
): Promise<{ space: Finding; speed: Finding }> {
  let folder = resolve(out);
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);

  let freeBytes: number;
  try {
    if (!(await stat(folder)).isDirectory()) throw new Error("it is a file");
    const { bavail, bsize } = await statfs(folder);
    freeBytes = bavail * bsize;
  } catch (error) {
    const space = failed(`${folder} cannot be used (${messageOf(error)}): give a folder with --out.`);
    return { space, speed: skipped("There is no folder to test.") };
  }
  const space = judgeSpace(folder, freeBytes);
  // The test must not be what fills the disk under another agent's recording.
  if (freeBytes < 8 * MAX_TEST_BYTES) return { space, speed: skipped("The disk is too full to test.") };
  const speed = await measureBytesPerSecond(folder, signal).then(judgeSpeed, (error: unknown) =>
    failed(`${folder} cannot be written (${messageOf(error)}): allow it, or give another folder with --out.`),
  );
  return { space, speed };
}

export function judgeSpace(folder: string, freeBytes: number): Finding {
  const seconds = freeBytes / FULL_RATE_BYTES_PER_SECOND;
  const found = `${formatBytes(freeBytes)} free in ${folder}, ${formatDuration(seconds)} of ${FULL_RATE}`;
  if (seconds < 60) return failed(`${found}: free some space, or record elsewhere.`);
  return seconds < NIGHT_SECONDS ? warning(`${found}: less than a night.`) : ok(found);
}

export function judgeSpeed(bytesPerSecond: number): Finding {
  const times = bytesPerSecond / FULL_RATE_BYTES_PER_SECOND;
  const found = `${formatBytes(bytesPerSecond)}/s, ${times.toFixed(1)} times the need of ${FULL_RATE}`;
  return times < HEADROOM ? warning(`${found}: record fewer channels, or to a faster disk.`) : ok(found);
}

async function measureBytesPerSecond(folder: string, signal: AbortSignal) {
  // Random, so that a compressing file system cannot flatter the result.
  const piece = randomBytes(PIECE_BYTES);
  const path = join(folder, `.rigdeck-disk-test-${randomUUID()}`);
  const file = await open(path, "wx");
  try {
    const startMs = performance.now();
    let bytes = 0;
    do {
      await file.writeFile(piece);
      await file.datasync();
      bytes += piece.length;
    } while (bytes < MAX_TEST_BYTES && performance.now() - startMs < MAX_TEST_MS && !signal.aborted);
    return (1000 * bytes) / (performance.now() - startMs);
  } finally {
    await file.close().finally(() => rm(path, { force: true }));
  }
}
