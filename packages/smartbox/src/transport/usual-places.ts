import { readdir, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { Target } from "./library/library-target.ts";

/** What decides where the maker's files are looked for, and which of them fit. */
export interface Computer extends Target {
  readonly home: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export function thisComputer(): Computer {
  return { platform: process.platform, arch: process.arch, home: homedir(), env: process.env };
}

/** No source names the SmartBox program's folder, so any that is named after it or its makers counts. */
const MAKER_FOLDER = /smart.?box|neuro.?nexus|opal.?kelly/i;
const MAKER_FOLDER_DEPTH = 4;
/** A search gives up after this many folders: a lab may keep its recordings in one named SmartBox. */
const MAX_FOLDERS = 500;

/** Where a user can put the files to have them found. Never the working folder, which could hold anyone's library. */
export const ownFolder = ({ home }: Computer) => join(home, ".rigdeck");

function systemFolders({ platform }: Computer) {
  return platform === "win32" ? [] : ["/etc/rigdeck", "/usr/local/lib"];
}

function installRoots({ platform, env, home }: Computer) {
  if (platform !== "win32") return [platform === "darwin" ? "/Applications" : "/opt"];
  const roots = [env.ProgramFiles, env["ProgramFiles(x86)"], join(home, "Desktop")];
  return roots.filter((root) => root !== undefined);
}

const entriesOf = (folder: string) => readdir(folder, { withFileTypes: true }).catch(() => []);

async function foldersIn(parent: string, pattern = /./) {
  const folders = (await entriesOf(parent)).filter(
    (entry) => entry.isDirectory() && pattern.test(entry.name),
  );
  return folders.map((folder) => join(parent, folder.name)).sort();
}

async function filesNamed(name: string, folder: string) {
  const matches = (await entriesOf(folder)).filter(
    (entry) => entry.name.toLowerCase() === name.toLowerCase(),
  );
  return matches.filter((entry) => !entry.isDirectory()).map((entry) => join(folder, entry.name));
}

/** The files of that name, in any case, in the usual places: the likeliest first. */
export async function* searchUsualPlaces(name: string, computer: Computer) {
  for (const folder of [ownFolder(computer), ...systemFolders(computer)])
    yield* await filesNamed(name, folder);

  let level = (await Promise.all(installRoots(computer).map((root) => foldersIn(root, MAKER_FOLDER)))).flat();
  let foldersLeft = MAX_FOLDERS;
  for (let depth = 0; depth <= MAKER_FOLDER_DEPTH; depth++) {
    const next = [];
    for (const folder of level) {
      if (foldersLeft-- === 0) return;
      yield* await filesNamed(name, folder);
      next.push(await foldersIn(folder));
    }
    level = next.flat();
  }
}

/**
 * The file that a user means: given by itself or by its folder, perhaps with `~`, or in the quotes of
 * Windows' "Copy as path". `found` is false if no such file exists.
 */
export async function resolveGivenFile(given: string, name: string, { home }: Computer) {
  const bare = given.trim().replace(/^(["'])(.*)\1$/, "$2");
  const meant = resolve(bare.replace(/^~(?=$|[\\/])/, () => home));
  const isFolder = (await stat(meant).catch(() => undefined))?.isDirectory();
  const path = isFolder ? ((await filesNamed(name, meant))[0] ?? join(meant, name)) : meant;
  return { path, found: (await stat(path).catch(() => undefined))?.isFile() ?? false };
}
