import { readFile, stat } from "node:fs/promises";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { CHECKSUMS_FILE, parseChecksums } from "../checksums.ts";
import { fileError } from "../format-error.ts";
import { type Problem, problemAt, walk } from "../reading/walk.ts";
import { listed } from "../reading/warnings.ts";

const MAX_LIST_BYTES = 256 * 1024 * 1024;

/** What a file's SHA-256 should be, and who says so. */
export interface Expectation {
  /** Absolute. */
  readonly path: string;
  readonly sha256: string;
  readonly source: string;
}

export interface Survey {
  readonly expectations: readonly Expectation[];
  /** Folders with a `session.json`. */
  readonly sessionFolders: readonly string[];
  readonly dataBytes: number;
  readonly problems: readonly Problem[];
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Gathers what the files under an absolute path are to be held to. A list may lie up to two folders above its file. */
export async function survey(root: string): Promise<Survey> {
  const status = await stat(root).catch((error: unknown) => {
    throw fileError("read", root, error);
  });
  const sizeOf = async (path: string) => (await stat(path).catch(() => undefined))?.size ?? 0;
  const lists: string[] = [];
  const sessionFolders: string[] = [];
  let dataBytes = status.isDirectory() ? 0 : status.size;
  // The search for recordings reports the folders that cannot be read.
  for await (const { folder, names } of status.isDirectory() ? walk(root, []) : []) {
    if (names.includes(CHECKSUMS_FILE)) lists.push(join(folder, CHECKSUMS_FILE));
    if (names.includes("session.json")) sessionFolders.push(folder);
    for (const name of names)
      if (/\.(rh[ds]|dat)$/i.test(name)) dataBytes += await sizeOf(join(folder, name));
  }
  const problems: Problem[] = [];
  const expectations: Expectation[][] = [];
  for (const list of lists) expectations.push(await readList(list, problems));
  for (const folder of [dirname(root), dirname(dirname(root))]) {
    const above = await readList(join(folder, CHECKSUMS_FILE), []);
    expectations.push(above.filter(({ path }) => isWithin(root, path)));
  }
  return { expectations: expectations.flat(), sessionFolders, dataBytes, problems };
}

async function readList(list: string, problems: Problem[]): Promise<Expectation[]> {
  const damaged = (reason: string) =>
    problems.push({ path: list, code: "bad-checksum-list", message: `${list} ${reason}.` });
  try {
    const status = await stat(list);
    if (!status.isFile() || status.size > MAX_LIST_BYTES) {
      damaged(`is not a file of at most ${MAX_LIST_BYTES} bytes`);
      return [];
    }
    const { checksums, badLines } = parseChecksums(await readFile(list, "utf8"));
    if (badLines.length > 0) damaged(`holds no checksum on line ${listed(badLines.map(String))}`);
    const folder = dirname(list);
    const all = checksums.map(({ path, sha256 }) => ({
      path: resolve(folder, path),
      sha256,
      source: CHECKSUMS_FILE,
    }));
    const inside = all.filter(({ path }) => isWithin(folder, path));
    if (inside.length < all.length) damaged("names files outside its folder, which were not read");
    return inside;
  } catch (error) {
    problems.push(problemAt(list, error));
    return [];
  }
}
