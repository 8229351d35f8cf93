import { existsSync } from "node:fs";
import { syncChannels } from "@rigdeck/protocol";
import { FormatError } from "../format-error.ts";
import { alignRecording } from "./align-recording.ts";
import type { Alignment } from "./alignment.ts";
import { naturalReference, sessionsAt } from "./find-sessions.ts";
import { readTimedSession, type SessionInFolder } from "./timed-session.ts";

interface SessionName {
  readonly rig: string;
  readonly sessionId: string;
  readonly path: string;
}

export interface GroupAlignment {
  /** The axis is seconds since `startedAt`, on this rig's sample clock. */
  readonly reference: SessionName & { readonly startedAt: string };
  /** `recording` counts from 1. One that spans several of the reference's recordings is listed for each. */
  readonly alignments: (SessionName & { readonly recording: number } & Alignment)[];
  readonly warnings: string[];
}

export interface AlignOptions {
  /** A rig's name or a session's folder. Default: the session that sent the pulses, or else the earliest. */
  readonly reference?: string;
  readonly signal?: AbortSignal;
  /** From 0 to 1, as sessions are read. */
  readonly onProgress?: (fraction: number) => void;
}

const nameOf = ({ folder, session }: SessionInFolder): SessionName => ({
  rig: session.rig,
  sessionId: session.id,
  path: folder,
});

const linesOf = ({ session }: SessionInFolder) => syncChannels(session.settings.sync);

/** Whether both saved a sync line. */
export const sharePulses = (a: SessionInFolder, b: SessionInFolder) =>
  linesOf(a).length > 0 && linesOf(b).length > 0;

/** What a person should know about an alignment that rests on clocks. */
export function doubtsAbout(
  alignment: Alignment,
  own: SessionInFolder,
  reference: SessionInFolder,
): string[] {
  if (!alignment.approximate) return [];
  const why =
    alignment.pulses === 0
      ? `${linesOf(own).join(" or ")} has no pulses; check the wire and its ground`
      : "they share fewer than six edges of one irregular train";
  return [
    sharePulses(own, reference) && `No sync pulses match those of ${reference.session.rig}: ${why}.`,
    alignment.errorSeconds === null &&
      "The error has no bound, since one of the two was not timed by the console: it is as large as their computers' clocks differed.",
  ].filter((doubt) => doubt !== false);
}

async function chooseReference(
  sessions: SessionInFolder[],
  wish: string | undefined,
  warn: (message: string) => void,
): Promise<SessionInFolder> {
  if (wish === undefined) return naturalReference(sessions);
  const ofRig = sessions.filter(({ session }) => session.rig === wish);
  if (ofRig.length > 0) return naturalReference(ofRig);
  if (existsSync(wish)) return naturalReference(await sessionsAt(wish, warn));
  const rigs = [...new Set(sessions.map(({ session }) => session.rig))].join(", ");
  throw new FormatError("bad-value", `"${wish}" is no folder and none of these rigs; choose from ${rigs}.`);
}

/**
 * Aligns the sessions at or under these paths to one of them: by sync pulses where they have them, and else by their
 * fits to the console's clock. Fails with `no-session`, `no-recording`, or `bad-value` if there is only one.
 */
export async function alignSessions(
  paths: readonly string[],
  options: AlignOptions = {},
): Promise<GroupAlignment> {
  const warnings = new Set<string>();
  const reading = { signal: options.signal, warn: (message: string) => void warnings.add(message) };
  const byId = new Map<string, SessionInFolder>();
  for (const path of paths) {
    for (const found of await sessionsAt(path, reading.warn)) byId.set(found.session.id, found);
  }
  const chosen = await chooseReference([...byId.values()], options.reference, reading.warn);
  byId.delete(chosen.session.id);
  const others = [...byId.values()];
  if (others.length === 0) {
    throw new FormatError("bad-value", `${chosen.folder} is the only session; name at least two to align.`);
  }

  const needsEdges = others.some((other) => sharePulses(other, chosen));
  const reference = await readTimedSession(chosen, needsEdges, reading);
  const alignments: GroupAlignment["alignments"] = [];
  for (const [done, other] of others.entries()) {
    options.onProgress?.((done + 1) / (others.length + 1));
    const { recordings } = await readTimedSession(other, sharePulses(other, chosen), reading);
    if (recordings.length === 0) reading.warn(`The session in ${other.folder} has no recording.`);
    for (const own of recordings) {
      for (const alignment of alignRecording(own, reference.recordings)) {
        alignments.push({ ...nameOf(other), recording: own.index + 1, ...alignment });
        for (const doubt of doubtsAbout(alignment, other, chosen))
          reading.warn(`${other.session.rig}: ${doubt}`);
      }
    }
  }
  return {
    reference: { ...nameOf(chosen), startedAt: chosen.session.startedAt },
    alignments,
    warnings: [...warnings],
  };
}
