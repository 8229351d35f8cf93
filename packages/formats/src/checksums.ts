import { createHash } from "node:crypto";
import {
  closeSync,
  createReadStream,
  fdatasyncSync,
  fstatSync,
  openSync,
  readSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileError } from "./format-error.ts";

export const CHECKSUMS_FILE = "SHA256SUMS";

export interface Checksum {
  /** Relative to the folder of the list, with `/` on every system. */
  readonly path: string;
  readonly sha256: string;
}

const LINE = /^(\\?)([0-9a-f]{64}) [ *](.+)$/is;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const UNESCAPES: Record<string, string> = { n: "\n", r: "\r" };

/** Adds lines that `sha256sum -c` accepts to a folder's `SHA256SUMS`, and syncs it. */
export function appendChecksums(folder: string, checksums: readonly Checksum[]): void {
  const path = join(folder, CHECKSUMS_FILE);
  try {
    const descriptor = openSync(path, "a+");
    try {
      writeFileSync(descriptor, (endsInMidLine(descriptor) ? "\n" : "") + checksums.map(formatLine).join(""));
      fdatasyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** A line torn by a crash must not swallow the next one. */
function endsInMidLine(descriptor: number): boolean {
  const { size } = fstatSync(descriptor);
  const last = Buffer.alloc(1);
  return size > 0 && readSync(descriptor, last, 0, 1, size - 1) === 1 && last.toString() !== "\n";
}

function formatLine({ path, sha256 }: Checksum): string {
  const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPES[character]!);
  return `${escaped === path ? "" : "\\"}${sha256}  ${escaped}\n`;
}

/** Reads a list as `sha256sum` writes it. `badLines` numbers, from 1, the lines that are not checksums. */
export function parseChecksums(text: string): { checksums: Checksum[]; badLines: number[] } {
  const checksums: Checksum[] = [];
  const badLines: number[] = [];
  const lines = text.replace(/^\uFEFF/, "").split(/\r?\n/);
  for (const [index, line] of lines.entries()) {
    const [, escaped, sha256, name] = LINE.exec(line) ?? [];
    if (sha256 && name) {
      const path = escaped
        ? name.replace(/\\(.)/g, (_, letter: string) => UNESCAPES[letter] ?? letter)
        : name;
      checksums.push({ path, sha256: sha256.toLowerCase() });
    } else if (line.trim() !== "" && !line.startsWith("#")) {
      badLines.push(index + 1);
    }
  }
  return { checksums, badLines };
}

/** The SHA-256 of a file, in hex. `onBytes` hears of each part as it is read. */
export async function hashFile(path: string, onBytes?: (bytes: number) => void): Promise<string> {
  const hash = createHash("sha256");
  try {
    for await (const part of createReadStream(path, { highWaterMark: 1024 * 1024 })) {
      hash.update(part);
      onBytes?.(part.length);
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
  return hash.digest("hex");
}
