import type { Api } from "../client/api.ts";
import { warn } from "../terminal/output.ts";

/** `Mon 2027-03-08 22:00` on the lab's clocks, in a form that `--at` takes without its first word. */
export function momentIn(timeZone: string): (utcMs: number) => string {
  const day = new Intl.DateTimeFormat("en", { timeZone, weekday: "short" });
  const iso = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
  return (utcMs) => `${day.format(utcMs)} ${iso.format(utcMs).replace(/:00$/, "")}`;
}

/** Waits for the rigs to confirm a change, warns of each that does not, and gives their names. */
export async function awaitRigs(api: Api, rigs: string[]): Promise<string[]> {
  const outlooks = await api.schedules.confirm.query({ rigs: [...new Set(rigs)] });
  const behind = outlooks.filter(({ upToDate }) => !upToDate);
  for (const { rig, problems } of behind) {
    const stale = problems.find(({ code }) => code === "not-cancelled");
    warn(stale?.message ?? `${rig} has not confirmed this yet: "rigdeck schedule list" shows when it has.`);
  }
  return behind.map(({ rig }) => rig);
}
