import { open, readdir, realpath, rmdir, stat, unlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { type CopyFile, MAX_FILES_AT_ONCE, type Session } from "@rigdeck/protocol";
import { isWithin } from "../checking/survey.ts";
import { FormatError, fileError, systemCode } from "../format-error.ts";
import { readSession, SESSION_FILE } from "./session-folder.ts";

/** Lies in each session's folder in the archive, and holds the session's id. */
export const ARCHIVE_COPY_FILE = ".archive-copy";

/** Hidden files, and those that are still being put in place. */
const isPassing = (name: string) => name.startsWith(".") || /\.(tmp|part)$/.test(name);

/** Where a file really lies. Fails with `outside-folder` if a link or a `..` leads out of the folder. */
async function confined(folder: string, path: string): Promise<string> {
  const [realFolder, realPath] = await Promise.all([realpath(folder), realpath(join(folder, path))]);
  if (isWithin(realFolder, realPath)) return realPath;
  const message = `${join(folder, path)} leads out of its folder, so it is left alone: index the place that it links to.`;
  throw new FormatError("outside-folder", message);
}

/** Up to `bytes` of a file in a folder; fewer only where the file ends. */
export async function readPart(folder: string, path: string, start: number, bytes: number): Promise<Buffer> {
  try {
    const real = await confined(folder, path);
    const status = await stat(real);
    // Opening a pipe would wait for ever.
    if (!status.isFile()) throw new FormatError("not-found", `${join(folder, path)} is not a file.`);
    const part = Buffer.allocUnsafe(Math.max(0, Math.min(bytes, status.size - start)));
    const file = await open(real, "r");
    try {
      let filled = 0;
      while (filled < part.length) {
        const { bytesRead } = await file.read(part, filled, part.length - filled, start + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return part.subarray(0, filled);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError("read", join(folder, path), error);
  }
}

async function sessionIn(folder: string, sessionId: string): Promise<Session> {
  const session = await readSession(folder);
  if (session?.id === sessionId) return session;
  const message = `${folder} does not hold the session's ${SESSION_FILE}: check that its disk is connected.`;
  throw new FormatError("not-found", message);
}

/**
 * What lies in a session's folder besides the closed files that it lists: its own account, open files, and whatever
 * people put there. Links are not followed. Of very many, the least deep are given.
 */
export async function listSideFiles(folder: string, sessionId: string): Promise<CopyFile[]> {
  const listed = (await sessionIn(folder, sessionId)).recordings.flatMap(({ files }) => files);
  const closed = new Set(listed.filter(({ sha256 }) => sha256).map(({ path }) => path));
  const found: CopyFile[] = [];
  const prefixes = [""];
  try {
    for (const prefix of prefixes) {
      for (const entry of await readdir(join(folder, prefix), { withFileTypes: true })) {
        const path = prefix + entry.name;
        if (isPassing(entry.name) || entry.name.includes("\\") || closed.has(path)) continue;
        if (entry.isDirectory()) prefixes.push(`${path}/`);
        // One that has just gone says nothing about the folder.
        const status = entry.isFile() && (await stat(join(folder, path)).catch(() => undefined));
        if (status) found.push({ path, bytes: status.size });
      }
      if (found.length >= MAX_FILES_AT_ONCE) break;
    }
  } catch (error) {
    throw fileError("read", folder, error);
  }
  const isAccount = ({ path }: CopyFile) => Number(path === SESSION_FILE);
  return found.sort((a, b) => isAccount(b) - isAccount(a)).slice(0, MAX_FILES_AT_ONCE);
}

/**
 * Removes files of a session that has ended, in order, and then the folders that this has emptied. Those already gone
 * are passed over. Fails with `file-changed` at one that has not the `bytes` given for it.
 */
export async function removeSessionFiles(
  folder: string,
  sessionId: string,
  files: readonly { path: string; bytes?: number }[],
): Promise<void> {
  if ((await sessionIn(folder, sessionId)).status === "recording")
    throw new FormatError("still-recording", `The session in ${folder} has not ended: stop it first.`);
  const emptied = new Set<string>();
  for (const { path, bytes } of files) {
    const whole = join(folder, path);
    try {
      const { size } = await stat(await confined(folder, path));
      if (bytes !== undefined && size !== bytes)
        throw new FormatError("file-changed", `${whole} has changed since it was copied, so it is kept.`);
      await unlink(whole);
    } catch (error) {
      if (systemCode(error) !== "ENOENT") throw fileError("write", whole, error);
    }
    for (let inner = dirname(path); inner !== dirname(inner); inner = dirname(inner)) emptied.add(inner);
  }
  // A folder that still holds something refuses, as it should.
  for (const inner of [...[...emptied].sort().reverse(), ""])
    await rmdir(join(folder, inner)).catch(() => {});
}
