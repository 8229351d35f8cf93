import { access } from "node:fs/promises";
import { formatDuration } from "@rigdeck/protocol";
import type { Clock } from "../clock.ts";
import type { Report } from "../reporter.ts";
import type { Unfinished } from "./unfinished.ts";

/** After a power cut, an external disk may be mounted some time after the agent has started. */
const WAIT_MS = 60_000;
const LOOK_EVERY_MS = 250;

const isThere = (folder: string) =>
  access(folder).then(
    () => true,
    () => false,
  );

/** Waits for the folders of these sessions to appear, and gives the sessions whose folder never does. */
export async function absentAfterWaiting(
  sessions: readonly Unfinished[],
  clock: Clock,
): Promise<Unfinished[]> {
  const deadlineMs = clock.uptimeMs() + WAIT_MS;
  for (;;) {
    const found = await Promise.all(sessions.map(({ folder }) => isThere(folder)));
    const absent = sessions.filter((_, index) => !found[index]);
    if (absent.length === 0 || clock.uptimeMs() >= deadlineMs) return absent;
    await new Promise<void>((lookAgain) => clock.after(LOOK_EVERY_MS, lookAgain));
  }
}

/** Ends such a session in the catalog, where it would otherwise record for ever. */
export function absentReport(folder: string): Report {
  const message = `The agent restarted, and ${folder} did not appear within ${formatDuration(WAIT_MS / 1000)}: check its disk, then run "rigdeck repair" on that folder.`;
  return { level: "fault", message, body: { kind: "session-ended", status: "failed" } };
}
