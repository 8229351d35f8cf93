import { formatDuration } from "@rigdeck/protocol";
import { withConsole } from "../client/api.ts";
import { rigName } from "../client/results.ts";
import { printJson, printTable, warn } from "../terminal/output.ts";
import { momentIn } from "./report.ts";

const DAY_MS = 86_400_000;

export function listSchedules({ all, json }: { all?: boolean; json?: boolean }): Promise<void> {
  return withConsole(async ({ schedules: api }) => {
    const [{ timeZone }, every, outlooks] = await Promise.all([
      api.time.query(),
      api.list.query(),
      api.outlook.query(),
    ]);
    for (const { message } of outlooks.flatMap(({ problems }) => problems)) warn(message);
    const schedules = every.filter(({ ended }) => all || !ended);
    if (json) return printJson(schedules);
    if (schedules.length === 0) return console.log('Nothing is planned: see "rigdeck schedule add --help".');
    const moment = momentIn(timeZone);
    const rows = schedules.map(({ id, name, rigs, description, nextUtcMs, unconfirmedRigs }) => [
      ...[id, name, rigs.join(","), description],
      nextUtcMs === null ? "none" : moment(nextUtcMs),
      unconfirmedRigs.length > 0 ? `not by ${unconfirmedRigs.join(",")}` : "yes",
    ]);
    printTable([["ID", "NAME", "RIGS", `WHEN (${timeZone})`, "NEXT RUN", "CONFIRMED"], ...rows]);
  });
}

export function listRuns({
  rig,
  days,
  past,
  json,
}: {
  rig?: string;
  days: number;
  past: number;
  json?: boolean;
}): Promise<void> {
  return withConsole(async ({ schedules: api }) => {
    const { timeZone, nowUtcMs } = await api.time.query();
    const span = { startUtcMs: nowUtcMs - past * DAY_MS, endUtcMs: nowUtcMs + days * DAY_MS };
    const runs = await api.runs.query({ ...span, rig: rig === undefined ? undefined : rigName(rig) });
    if (json) return printJson(runs);
    if (runs.length === 0) return console.log("No run is planned in that time.");
    const moment = momentIn(timeZone);
    const rows = runs.map((run) => [
      ...[
        moment(run.startUtcMs),
        run.rig,
        run.scheduleName,
        formatDuration((run.endUtcMs - run.startUtcMs) / 1000),
      ],
      run.recordedSeconds > 0 ? formatDuration(run.recordedSeconds) : "",
      (run.outcome === "unreported" ? "no word from the rig" : run.outcome) +
        (run.confirmed === false ? ", not confirmed" : ""),
    ]);
    printTable([[`START (${timeZone})`, "RIG", "SCHEDULE", "PLANNED", "RECORDED", "OUTCOME"], ...rows]);
  });
}
