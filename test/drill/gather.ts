import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Lab } from "../support/lab.ts";
import { checkAll } from "./checker/check.ts";
import type { Evidence, PlannedRun } from "./checker/evidence.ts";
import type { DrillRig } from "./drill-rig.ts";

/** What the lab gets, after the last planned end, to deliver its events and raise its alerts. */
const CALM_WITHIN_MS = 45_000;

async function readCatalog({ api }: Lab) {
  const sessions = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const page = await api.sessions.list.query({ limit: 1000, cursor });
    for (const { id } of page.sessions) sessions.push(await api.sessions.get.query({ id }));
    cursor = page.nextCursor;
  }
  return sessions;
}

async function readAlerts({ api }: Lab) {
  const [open, past] = await Promise.all([
    api.alerts.open.query(),
    api.alerts.history.query({ limit: 1000 }),
  ]);
  return [...open, ...past.alerts];
}

/** The evidence as soon as it breaks no rule, or else as it stands when the lab has had its time. */
export async function gatherWhenCalm(lab: Lab, rigs: DrillRig[], runs: PlannedRun[], witnesses: string[]) {
  await sleep(Math.max(...runs.map(({ startUtcMs, seconds }) => startUtcMs + 1000 * seconds)) - Date.now());
  for (const deadline = Date.now() + CALM_WITHIN_MS; ; ) {
    await sleep(1000);
    const evidence: Evidence = {
      runs,
      witnesses,
      crashes: rigs.flatMap(({ crashes }) => crashes),
      folders: rigs
        .flatMap(({ sessionFolders }) => sessionFolders.filter(existsSync))
        .flatMap((parent) => readdirSync(parent).map((name) => join(parent, name)))
        // A kill can come between the making of a folder and its first file.
        .filter((folder) => readdirSync(folder).length > 0),
      catalog: await readCatalog(lab),
      alerts: await readAlerts(lab),
    };
    if (Date.now() > deadline || checkAll(evidence).length === 0) return evidence;
  }
}
