// The checker imports nothing of Rigdeck's, so a mistake in the product cannot hide itself here.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface PlannedRun {
  rig: string;
  startUtcMs: number;
  seconds: number;
}

export interface ListedFile {
  path: string;
  firstTimestamp: number;
  samples: number;
  sha256: string | null;
}

/** The fields that `session.json` and the catalog share. */
export interface Session {
  id: string;
  rig: string;
  status: string;
  endReason: string | null;
  samples: number;
  sampleRateHz: number;
  continues: string | null;
  schedule: { plannedStart: string; plannedEnd: string } | null;
  recordings: { startedAt: string; firstTimestamp: number; files: ListedFile[] }[];
  gaps: { recording: number; firstTimestamp: number; samples: number | null }[];
}

export interface Event {
  id: string;
  body: { kind: string; code?: string };
}

export type Account = Session & { events: Event[] };

export interface Evidence {
  runs: PlannedRun[];
  /** The rigs whose own computer and board had no fault. */
  witnesses: string[];
  crashes: string[];
  /** Every session's folder on the rigs' disks. */
  folders: string[];
  catalog: Account[];
  alerts: { sessionIds: string[] }[];
}

/** What a folder says of itself. A line that a crash cut is no event. */
export function readAccount(folder: string): Account {
  const lines = readFileSync(join(folder, "events.jsonl"), "utf8").split("\n");
  const events = lines.flatMap((line) => {
    try {
      return [JSON.parse(line)];
    } catch {
      return [];
    }
  });
  return { ...JSON.parse(readFileSync(join(folder, "session.json"), "utf8")), events };
}

export const hasNotice = ({ events }: Account, code: string) => events.some(({ body }) => body.code === code);

/** The catalog's sessions for one run: one, or two where a full disk moved it on. */
export function sessionsOf(run: PlannedRun, catalog: Account[]): Account[] {
  return catalog
    .filter(
      ({ rig, schedule }) => rig === run.rig && Date.parse(schedule?.plannedStart ?? "") === run.startUtcMs,
    )
    .sort((a, b) => Number(a.continues !== null) - Number(b.continues !== null));
}

export const nameOf = ({ rig, startUtcMs }: PlannedRun) =>
  `${rig}'s run at ${new Date(startUtcMs).toISOString()}`;

/** How much of a run is in none of its sessions' files. */
export function secondsMissing(run: PlannedRun, sessions: Account[]): number {
  return run.seconds - sessions.reduce((sum, { samples, sampleRateHz }) => sum + samples / sampleRateHz, 0);
}
