import type { Dirent } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../format-error.ts";

/** Something under a folder that could not be read. `code` is that of a `FormatError`. */
export interface Problem {
  readonly path: string;
  readonly code: string;
  readonly message: string;
}

export function problemAt(path: string, error: unknown): Problem {
  const { code, message } = fileError("read", path, error);
  return { path, code, message };
}

/** Visits each folder under `root` once, however many links lead to it, with the sorted names of what else it holds. */
export async function* walk(
  root: string,
  problems: Problem[],
): AsyncGenerator<{ folder: string; names: string[] }> {
  const seen = new Set<string>();
  const pending = [root];
  // Links wait until last, so that a folder is found under its own name.
  const linked: string[] = [];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop() ?? linked.pop()) {
    let entries: Dirent[];
    try {
      const real = await realpath(folder);
      if (seen.has(real)) continue;
      seen.add(real);
      entries = await readdir(folder, { withFileTypes: true });
    } catch (error) {
      problems.push(problemAt(folder, error));
      continue;
    }
    const names: string[] = [];
    for (const entry of entries.sort((a, b) => (a.name < b.name ? 1 : -1))) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) pending.push(path);
      else if (entry.isSymbolicLink() && (await stat(path).catch(() => undefined))?.isDirectory())
        linked.push(path);
      // macOS leaves a `._name` beside each file on a foreign disk.
      else if (!entry.name.startsWith("._")) names.push(entry.name);
    }
    yield { folder, names: names.reverse() };
  }
}
