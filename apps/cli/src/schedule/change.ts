import { formatDuration, parseDuration } from "@rigdeck/protocol";
import { withConsole } from "../client/api.ts";
import { rigNames } from "../client/results.ts";
import { printable, printJson, warn } from "../terminal/output.ts";
import { awaitRigs, momentIn } from "./report.ts";

interface Options {
  json?: boolean;
}

export function skip(
  id: string,
  run: string | undefined,
  { rig, restore, json }: Options & { rig?: string; restore: boolean },
) {
  const rigs = rig === undefined ? undefined : rigNames([rig]);
  return withConsole(async (api) => {
    const result = await api.schedules.skip.mutate({ id, run, rigs, restore });
    const unconfirmedRigs = await awaitRigs(
      api,
      result.runs.map(({ rig }) => rig),
    );
    if (json) return printJson({ ...result, unconfirmedRigs });
    const moment = momentIn(result.timeZone);
    for (const { rig, startUtcMs } of result.runs)
      console.log(`${restore ? "Restored" : "Skipped"} ${moment(startUtcMs)} on ${rig}.`);
  });
}

export function move(
  id: string,
  run: string | undefined,
  { to, duration, json }: Options & { to: string; duration?: string },
) {
  const durationSeconds = duration === undefined ? undefined : parseDuration(duration);
  return withConsole(async (api) => {
    const result = await api.schedules.move.mutate({ id, run, to, durationSeconds });
    for (const { message } of result.problems) warn(message);
    const unconfirmedRigs = await awaitRigs(api, result.rigs);
    if (json) return printJson({ ...result, unconfirmedRigs });
    const moment = momentIn(result.timeZone);
    const length = formatDuration((result.endUtcMs - result.startUtcMs) / 1000);
    console.log(
      `Moved the run of ${moment(result.fromUtcMs)} to ${moment(result.startUtcMs)}, for ${length}.`,
    );
  });
}

export function remove(id: string, { json }: Options) {
  return withConsole(async (api) => {
    const result = await api.schedules.remove.mutate({ id });
    for (const rig of result.recording) warn(`Its run on ${rig} goes on: end it with "rigdeck stop ${rig}".`);
    const unconfirmedRigs = await awaitRigs(api, result.rigs);
    if (json) printJson({ ...result, unconfirmedRigs });
    else console.log(`Removed "${printable(result.name)}".`);
  });
}

export function zone(name: string | undefined, { json }: Options) {
  return withConsole(async (api) => {
    if (name !== undefined) await api.schedules.setTimeZone.mutate({ timeZone: name });
    const time = await api.schedules.time.query();
    if (json) printJson(time);
    else console.log(`${time.timeZone}, where it is ${momentIn(time.timeZone)(time.nowUtcMs)}.`);
  });
}
