import { formatCount } from "@rigdeck/protocol";
import type { Run } from "../../schedules/outcomes.ts";
import type { Schedules } from "../../schedules/schedules.ts";
import { dayAndClockInZone } from "../lab-time.ts";
import type { Finding } from "./conditions.ts";

/** Time enough to come to the lab and put it right. */
const NEAR_MS = 60 * 60_000;
const LOOK_BACK_MS = 24 * 60 * 60_000;

export type RunSource = Pick<Schedules, "runsBetween" | "problemsSoon">;

export interface RunOutlook {
  findings: Finding[];
  /** By rig, in words: a run that is under way or soon due. */
  near: Map<string, string>;
}

/** What the schedules have to say. A rig has at most one alert of each cause, however many runs it concerns. */
export function lookAtRuns(schedules: RunSource, now: number, timeZone: string): RunOutlook {
  const named = (run: Run) => `“${run.scheduleName}” (${dayAndClockInZone(run.startUtcMs, timeZone)})`;
  const runs = schedules.runsBetween(now - LOOK_BACK_MS, now + NEAR_MS);
  const due = runs.filter(
    ({ outcome, endUtcMs }) => endUtcMs > now && (outcome === "coming" || outcome === "unreported"),
  );

  const atRisk = schedules
    .problemsSoon(NEAR_MS)
    // That the rig is offline is an alert of its own.
    .filter(({ problems }) => !problems.some(({ code }) => code === "rig-offline"))
    .map(({ run, problems }): Finding => {
      const message = `The check before ${named(run)} failed. ${problems.map((each) => each.message).join(" ")}`;
      const title = `A coming run on ${run.rig} is at risk`;
      return { cause: "run-at-risk", rig: run.rig, level: "warning", graceSeconds: 20, title, message };
    });

  const unreported = runs.filter(({ outcome }) => outcome === "unreported");
  const silent = [...new Set(unreported.map(({ rig }) => rig))].map((rig): Finding => {
    const [first, ...later] = unreported.filter((run) => run.rig === rig);
    const more = later.length > 0 ? `, nor of ${formatCount(later.length, "later run")}` : "";
    const message = `It has not reported the start of ${named(first!)}${more}. It may be recording by itself: check the rig.`;
    return {
      cause: "run-silent",
      rig,
      level: "fault",
      graceSeconds: 60,
      title: `No word from ${rig} on its run`,
      message,
    };
  });

  return {
    findings: [...atRisk, ...silent],
    near: new Map(due.reverse().map((run) => [run.rig, named(run)])),
  };
}
