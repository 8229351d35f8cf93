import { formatDuration, parseDuration, RigdeckError } from "@rigdeck/protocol";
import { withConsole } from "../client/api.ts";
import { rigNames } from "../client/results.ts";
import { UsageError } from "../terminal/failure.ts";
import { printable, printJson, printTable, warn } from "../terminal/output.ts";
import { awaitRigs, momentIn } from "./report.ts";
import { parseWeekdays } from "./weekdays.ts";

/** The flags that are not listed here are the API's fields of the same name. */
interface Options {
  at: string;
  duration?: string;
  end?: string;
  daily?: boolean;
  nightly?: boolean;
  weekdays?: boolean;
  days?: string;
  every?: string;
  dryRun?: boolean;
  json?: boolean;
}

function draftOf(names: string[], options: Omit<Options, "dryRun" | "json">) {
  const { duration, end, daily, nightly, weekdays, days, every, ...rest } = options;
  if (duration === undefined && end === undefined)
    throw new UsageError("Say how long each run lasts, like --duration 8h or --end 06:00.");
  const dayList = days ?? (weekdays ? "mon-fri" : daily ? "mon-sun" : undefined);
  return {
    ...rest,
    rigs: rigNames(names),
    durationSeconds: duration === undefined ? undefined : parseDuration(duration),
    endTime: end,
    weekdays: dayList === undefined ? undefined : parseWeekdays(dayList),
    everySeconds: every === undefined ? undefined : parseDuration(every),
  };
}

export async function addSchedule(names: string[], { dryRun, json, ...options }: Options): Promise<void> {
  const draft = draftOf(names, options);
  await withConsole(async (api) => {
    const { schedule, next, problems, timeZone } = await (dryRun
      ? api.schedules.preview
      : api.schedules.save
    ).mutate(draft);
    const clash = problems.find(({ code }) => code === "clash");
    for (const problem of problems) if (problem !== clash) warn(problem.message);
    const unconfirmedRigs = dryRun ? schedule.rigs : await awaitRigs(api, schedule.rigs);

    if (json) {
      printJson({ ...schedule, id: dryRun ? null : schedule.id, timeZone, next, problems, unconfirmedRigs });
    } else {
      const what = `"${printable(schedule.name)}" on ${schedule.rigs.join(", ")}`;
      console.log(dryRun ? `Not saved: ${what}.` : `Saved ${what} as ${schedule.id}.`);
      console.log(`${schedule.description} (${timeZone}).${next.length > 1 ? " Its next runs:" : ""}`);
      const moment = momentIn(timeZone);
      const rows = next.map(({ startUtcMs: from, endUtcMs: to }) => [
        moment(from),
        "to",
        moment(to),
        formatDuration((to - from) / 1000),
      ]);
      if (next.length > 1) printTable(rows, "  ");
    }
    if (clash) throw new RigdeckError("clash", clash.message);
  });
}
