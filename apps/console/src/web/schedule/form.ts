import { formatDuration, parseDuration, RigdeckError } from "@rigdeck/protocol";
import type { Draft } from "../../server/schedules/draft.ts";
import type { Span } from "../../server/schedules/rule.ts";
import { clockIn } from "./clock.ts";
import type { Schedule } from "./queries.ts";

type Timing = "at" | "durationSeconds" | "endTime" | "weekdays" | "everySeconds" | "until";

/** A draft as its fields hold it. */
export interface Form extends Omit<Draft, Timing> {
  date: string;
  time: string;
  ends: "after" | "at";
  duration: string;
  endTime: string;
  repeat: "once" | "daily" | "interval";
  weekdays: number[];
  every: string;
  until: string;
}

/** As lists show it, unless that would round it. */
export function durationText(seconds: number): string {
  const text = formatDuration(seconds);
  return parseDuration(text) === seconds ? text : `${seconds} s`;
}

export function newForm(rigs: string[], { startUtcMs, endUtcMs }: Span, timeZone: string): Form {
  const clock = clockIn(timeZone);
  return {
    ...{ rigs, name: "", subject: "", project: "", notes: "", preset: null, ifBusy: "wait" },
    ...{ armed: false, impedanceBefore: false, impedanceAfter: false, resumeOutputs: false },
    ...{ date: clock.date(startUtcMs), time: clock.time(startUtcMs), endTime: clock.time(endUtcMs) },
    ...{ ends: "after", duration: durationText((endUtcMs - startUtcMs) / 1000) },
    ...{ repeat: "once", weekdays: [1, 2, 3, 4, 5, 6, 7], every: "1 h", until: "" },
  };
}

export function formOf(schedule: Schedule, timeZone: string): Form {
  const { id, revision, savedBy, description, nextUtcMs, ended, unconfirmedRigs, ...draft } = schedule;
  const { at, durationSeconds = 3600, endTime, weekdays, everySeconds, until, ...orders } = draft;
  const startUtcMs = Date.parse(at);
  const form = newForm(orders.rigs, { startUtcMs, endUtcMs: startUtcMs + durationSeconds * 1000 }, timeZone);
  return {
    ...form,
    ...orders,
    ...(endTime && { ends: "at", endTime: endTime.replace(/:00$/, "") }),
    ...(weekdays && { repeat: "daily", weekdays, until: until ?? "" }),
    ...(everySeconds && { repeat: "interval", every: durationText(everySeconds) }),
  };
}

/** Fails with the sentence to show. The console checks the rest. */
export function draftOf(form: Form): Draft {
  const { date, time, ends, duration, endTime, repeat, weekdays, every, until, ...orders } = form;
  const missing =
    (orders.rigs.length === 0 && "at least one rig") ||
    (!date && "a date") ||
    (repeat !== "once" && weekdays.length === 0 && "at least one day");
  if (missing) throw new RigdeckError("bad-value", `Choose ${missing}.`);
  return {
    ...orders,
    at: `${date} ${time}`,
    ...(ends === "at" && repeat !== "interval" ? { endTime } : { durationSeconds: parseDuration(duration) }),
    ...(repeat !== "once" && { weekdays, until: until || undefined }),
    ...(repeat === "interval" && { everySeconds: parseDuration(every) }),
  };
}
