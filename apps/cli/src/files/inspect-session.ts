import { existsSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import type { Recording } from "@rigdeck/formats/reading";
import { warn } from "../terminal/output.ts";

/** Labelled lines about the session that lists a recording: what Intan's files cannot say. None for other recordings. */
export async function sessionFacts(recording: Recording): Promise<string[][]> {
  // The session's schema takes longer to load than a recording does to open, so it waits until there is one.
  if (![".", "..", "../.."].some((step) => existsSync(resolve(recording.path, step, "session.json"))))
    return [];
  const { findSession } = await import("@rigdeck/formats");
  const found = await findSession(recording.path).catch((error: Error) => warn(error.message));
  if (!found) return [];
  const { folder, session } = found;
  const own = recording.pieces[0]?.files.map(({ path }) => relative(folder, path).replaceAll(sep, "/"));
  if (!session.recordings.some(({ files }) => files.some(({ path }) => own?.includes(path)))) return [];
  return [
    ["Session", `${session.status}; started ${session.startedAt} on rig ${session.rig}`],
    ["Ended", session.status === "complete" ? "" : (session.endReason ?? "")],
    ["Board", session.emulated ? "emulated: these signals were not measured" : ""],
    ["Subject", session.subject],
    ["Project", session.project],
  ];
}
