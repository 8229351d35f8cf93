import { formatDuration, type RigStatus, sessionOf } from "@rigdeck/protocol";
import type { Presence } from "../../rigs/fleet.ts";
import { dayAndClockInZone } from "../lab-time.ts";
import type { Finding } from "./conditions.ts";

const CLOCK_TOLERANCE_MS = 5000;
/** A recording with less room than this must be seen to now. */
const DISK_FAULT_SECONDS = 1800;

type Rule = Pick<Finding, "cause" | "level" | "title" | "graceSeconds"> & { inSessionOnly?: true };

const BEHIND = {
  cause: "falling-behind",
  level: "warning",
  title: "is falling behind",
  graceSeconds: 5,
} as const;

/** The warnings in a rig's status that are worth waking someone for. Unplugging an animal after a session is not. */
export const WARNINGS = {
  "disk-low": { cause: "disk-low", level: "warning", title: "is low on disk space", graceSeconds: 10 },
  "supply-low": {
    cause: "supply-low",
    level: "warning",
    title: "has a low headstage supply",
    graceSeconds: 30,
  },
  "headstage-gone": {
    cause: "headstage-gone",
    level: "fault",
    title: "lost a headstage",
    graceSeconds: 0,
    inSessionOnly: true,
  },
  "sync-pulses-failed": {
    cause: "sync-pulses-failed",
    level: "warning",
    title: "cannot send its sync pulses",
    graceSeconds: 10,
    inSessionOnly: true,
  },
  "disk-slow": { ...BEHIND, inSessionOnly: true },
  "fifo-filling": { ...BEHIND, inSessionOnly: true },
} satisfies Record<string, Rule>;

function fromWarnings({ rig, state, warnings, disk }: RigStatus): Finding[] {
  const sessionId = sessionOf(state)?.id;
  return Object.entries<Rule>(WARNINGS).flatMap(([code, { inSessionOnly, title, ...rule }]) => {
    const messages = warnings.filter((warning) => warning.code === code).map(({ message }) => message);
    if (messages.length === 0 || (inSessionOnly && !sessionId)) return [];
    const isUrgent = code === "disk-low" && sessionId && (disk.secondsLeft ?? 0) < DISK_FAULT_SECONDS;
    const level = isUrgent ? "fault" : rule.level;
    return [{ ...rule, rig, sessionId, level, title: `${rig} ${title}`, message: messages.join(" ") }];
  });
}

function boardLost({ rig, state }: RigStatus): Finding[] {
  if (state.kind !== "faulted") return [];
  const common = { cause: "data-stopped", rig, title: `Data stopped on ${rig}` } as const;
  if (!state.session) return [{ ...common, level: "warning", graceSeconds: 60, message: state.reason }];
  const message = `${state.reason} The session goes on as soon as the board is back.`;
  return [{ ...common, level: "fault", graceSeconds: 3, message, sessionId: state.session.id }];
}

function clockOff({ rig, sentAtUtcMs }: RigStatus, heardUtcMs: number): Finding[] {
  const aheadMs = sentAtUtcMs - heardUtcMs;
  if (Math.abs(aheadMs) <= CLOCK_TOLERANCE_MS) return [];
  const offset = `${formatDuration(Math.round(Math.abs(aheadMs) / 1000))} ${aheadMs > 0 ? "ahead of" : "behind"}`;
  const message = `Its clock is ${offset} the console's: turn on network time on both computers.`;
  return [
    {
      cause: "clock-off",
      rig,
      level: "warning",
      graceSeconds: 60,
      title: `The clock of ${rig} is off`,
      message,
    },
  ];
}

/** What is wrong with a rig that is online, by its newest status alone. */
export function statusConditions(status: RigStatus, heardUtcMs: number): Finding[] {
  return [...boardLost(status), ...fromWarnings(status), ...clockOff(status, heardUtcMs)];
}

/** A rig that has never been online is not missed. `nearRun` names a run that is under way or soon due. */
export function offlineCondition(
  { name: rig, status, lastSeenUtcMs }: Presence,
  nearRun: string | undefined,
  timeZone: string,
): Finding[] {
  if (!status || lastSeenUtcMs === null) return [];
  const session = sessionOf(status.state);
  const since = `Nothing has been heard from it since ${dayAndClockInZone(lastSeenUtcMs, timeZone)}`;
  const common = { cause: "rig-offline", rig, sessionId: session?.id } as const;
  const advice = "check its computer and its network";
  if (!session && !nearRun)
    return [
      {
        ...common,
        level: "warning",
        graceSeconds: 120,
        title: `${rig} is offline`,
        message: `${since}: ${advice}.`,
      },
    ];
  const title = session ? `${rig} went offline during a session` : `${rig} is offline with a run due`;
  const stake = session ? "" : `, and it is to record ${nearRun}`;
  const message = `${since}${stake}. If only the network is down, it records by itself: ${advice}.`;
  return [{ ...common, level: "fault", graceSeconds: 30, title, message }];
}
