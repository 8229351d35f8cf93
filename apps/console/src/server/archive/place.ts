import { mkdir, readdir, readFile, rename, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ARCHIVE_COPY_FILE, fileError } from "@rigdeck/formats";
import { codeOf, Id, newId, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { plainName } from "../fetch/addresses.ts";
import { withinDeadline } from "../fetch/folders.ts";
import { parseMessage } from "../parse-message.ts";
import type { Place } from "./settings.ts";

/** An unmounted disk leaves an empty folder behind, which only the absence of this file gives away. */
const MARKER_FILE = "rigdeck-archive.json";
const Marker = z.object({ version: z.literal(1), id: Id });
const ANSWER_WITHIN_MS = 20_000;

export const sessionsFolder = ({ folder }: Place) => join(folder, "sessions");
/** For entries that have no folder in the archive, such as a lab's old recordings. */
export const descriptionsFolder = ({ folder }: Place) => join(folder, "descriptions");
export const backupsFolder = ({ folder }: Place) => join(folder, "catalog");
/** Where a file that has changed goes when the rig's takes its place. */
export const setAsideFolder = ({ folder }: Place, sessionId: string) => join(folder, "changed", sessionId);

/** For `catch`: makes a file or folder that is not there give `value`. */
export const ifAbsent =
  <T>(value: T) =>
  (error: unknown): T => {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return value;
    throw error;
  };

export const readText = (path: string) => readFile(path, "utf8").catch(ifAbsent(undefined));
export const namesIn = (folder: string) => readdir(folder).catch(ifAbsent<string[]>([]));
export const sizeOf = (path: string) => stat(path).then(({ size }) => size, ifAbsent(undefined));

export async function replaceText(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(`${path}.part`, text, { flush: true });
    await rename(`${path}.part`, path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

async function markerIn(folder: string): Promise<string | undefined> {
  const path = join(folder, MARKER_FILE);
  const text = await readText(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const id = text === undefined ? undefined : parseMessage(Marker, text)?.id;
  if (text === undefined || id) return id;
  const message = `${path} is damaged or from a newer Rigdeck: delete it, and choose the folder again.`;
  throw new RigdeckError("bad-value", message);
}

/** Makes a folder an archive unless it is one, and gives its id. The folder must exist, or a typing slip would make one. */
export function markAsArchive(folder: string): Promise<string> {
  async function mark() {
    await readdir(folder).catch((error: unknown) => {
      throw fileError("read", `${folder} on the console's computer`, error);
    });
    const id = (await markerIn(folder)) ?? newId();
    // Also where it is there, to find out now whether the folder can be written.
    await replaceText(join(folder, MARKER_FILE), `${JSON.stringify({ version: 1, id })}\n`);
    return id;
  }
  return withinDeadline(folder, mark(), ANSWER_WITHIN_MS);
}

/** Comes before every write, and before any file is called missing. Fails with `unreachable`. */
export async function needMounted({ folder, id }: Place): Promise<void> {
  if ((await markerIn(folder)) === id) return;
  const message = `The archive is not at ${folder}: mount its disk. Until then nothing is written there, and rigs keep their files.`;
  throw new RigdeckError("unreachable", message);
}

export const ownerOf = async (folder: string) => (await readText(join(folder, ARCHIVE_COPY_FILE)))?.trim();

/** The session's folder in the archive: named as on its rig, unless something else has that name. */
export async function claimFolder(place: Place, session: { id: string; rig: string; name: string }) {
  const named = join(sessionsFolder(place), session.rig, plainName(session.name));
  for (const folder of [named, `${named}_${session.id}`]) {
    if ((await ownerOf(folder)) === session.id) return folder;
    if ((await namesIn(folder)).some((name) => !name.endsWith(".part"))) continue;
    await replaceText(join(folder, ARCHIVE_COPY_FILE), `${session.id}\n`);
    return folder;
  }
  throw new RigdeckError("exists", `${named}_${session.id} holds other files: move them out of the archive.`);
}

/** The folders of all sessions that the archive holds. */
export async function heldFolders(place: Place): Promise<string[]> {
  const folders: string[] = [];
  const visible = async (folder: string) =>
    (await namesIn(folder)).filter((name) => !/^[.@#]/.test(name)).map((name) => join(folder, name));
  for (const rig of await visible(sessionsFolder(place))) {
    for (const folder of await visible(rig)) folders.push(folder);
  }
  return folders;
}
