import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { messageOf } from "@rigdeck/protocol";
import { FormatError, fileError } from "../format-error.ts";
import { type Problem, walk } from "../reading/walk.ts";
import { findSession, readSession, SESSION_FILE } from "../session/session-folder.ts";
import type { SessionInFolder } from "./timed-session.ts";

/** The session that a path is or lies in, or else all under it. Fails with `no-session` if there is none. */
export async function sessionsAt(path: string, warn: (message: string) => void): Promise<SessionInFolder[]> {
  const status = await stat(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const around = await findSession(path);
  if (around) return [around];
  const found: SessionInFolder[] = [];
  const problems: Problem[] = [];
  for await (const { folder, names } of status.isDirectory() ? walk(resolve(path), problems) : []) {
    if (!names.includes(SESSION_FILE)) continue;
    const session = await readSession(folder).catch((error: unknown) => warn(messageOf(error)));
    if (session) found.push({ folder, session });
  }
  for (const { message } of problems) warn(message);
  if (found.length > 0) return found;
  const message = `${path} holds no readable ${SESSION_FILE}; name a session's folder, or a folder of sessions.`;
  throw new FormatError("no-session", message);
}

const sends = ({ session }: SessionInFolder) => session.settings.sync.sendLine !== null;
const startOf = ({ session }: SessionInFolder) => Date.parse(session.startedAt);

/** The earliest that sent pulses, or else the earliest. Fails with `no-recording` if none has recorded anything. */
export function naturalReference(sessions: readonly SessionInFolder[]): SessionInFolder {
  const [first] = sessions
    .filter(({ session }) => session.recordings.length > 0)
    .sort((a, b) => Number(sends(b)) - Number(sends(a)) || startOf(a) - startOf(b));
  if (first) return first;
  const message = `The session in ${sessions[0]?.folder} has no recording to align to; choose another.`;
  throw new FormatError("no-recording", message);
}
