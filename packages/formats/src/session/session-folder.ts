import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { check, codeOf, RigdeckError, RigEvent, Session } from "@rigdeck/protocol";

export const SESSION_FILE = "session.json";
export const EVENTS_FILE = "events.jsonl";
export const DESCRIPTION_FILE = "description.json";

async function readIfThere(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, "utf8");
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return undefined;
    throw error;
  }
}

/** The `session.json` in a folder, or undefined if it has none. Fails with `bad-session` if it is damaged. */
export async function readSession(folder: string): Promise<Session | undefined> {
  const path = join(folder, SESSION_FILE);
  const text = await readIfThere(path);
  if (text === undefined) return undefined;
  try {
    return check(Session, JSON.parse(text.replace(/^\uFEFF/, "")));
  } catch (cause) {
    const reason = cause instanceof RigdeckError ? cause.message : "it is not JSON.";
    throw new RigdeckError("bad-session", `${path} cannot be read: ${reason}`, { cause });
  }
}

/** The events of a session, in order, and how many lines could not be read (a crash can cut the last one). */
export async function readSessionEvents(
  folder: string,
): Promise<{ events: RigEvent[]; damagedLines: number }> {
  const lines = ((await readIfThere(join(folder, EVENTS_FILE))) ?? "")
    .split("\n")
    .filter((line) => line.trim());
  const events = lines.flatMap((line) => {
    try {
      return [RigEvent.parse(JSON.parse(line))];
    } catch {
      return [];
    }
  });
  return { events, damagedLines: lines.length - events.length };
}

/** The session that a path is or lies in. Data files are at most two levels below their `session.json`. */
export async function findSession(path: string): Promise<{ folder: string; session: Session } | undefined> {
  const start = resolve(path);
  for (const folder of [start, dirname(start), dirname(dirname(start))]) {
    const session = await readSession(folder);
    if (session) return { folder, session };
  }
  return undefined;
}
