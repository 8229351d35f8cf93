import type { RigEvent } from "@rigdeck/protocol";
import { and, eq, gte, inArray, type SQL, sql } from "drizzle-orm";
import { sessionFacts, sessions } from "../../catalog/tables.ts";
import type { Database } from "../../storage/database.ts";
import type { Alerts, Trouble } from "../alerts.ts";
import { formatInZone } from "../lab-time.ts";
import { alerts as alertRows } from "../tables.ts";
import { WARNINGS } from "./rig-conditions.ts";

/** A session that ends this close to its planned end has run its course. */
const END_SLACK_MS = 5000;
/** The alert of an event that was held up for longer says when it happened. */
const PROMPT_MS = 60_000;

type Event = Omit<RigEvent, "v">;
type Words = Pick<Trouble, "level" | "title">;

/** The notices that someone must act on. A lost board or a restart also leaves a gap, which speaks for it. */
const NOTICES = new Map<string, Words>([
  ["late-start", { level: "warning", title: "started late" }],
  ["outputs-not-resumed", { level: "fault", title: "resumed with its outputs off" }],
  ["triggers-limited", { level: "warning", title: "is ignoring triggers" }],
  ["preset-failed", { level: "warning", title: "could not apply its preset" }],
  ["moved-to-spare", { level: "warning", title: "moved on to its spare folder" }],
  ["impedance-failed", { level: "warning", title: "could not measure impedances" }],
  ["recovery-failed", { level: "fault", title: "could not resume a session" }],
  ["repair-failed", { level: "fault", title: "could not close a cut file" }],
  ["cannot-resume", { level: "warning", title: "would not resume after a crash" }],
  ["plan-refused", { level: "fault", title: "could not store its schedule" }],
  ["trigger-unwatched", { level: "fault", title: "cannot watch its trigger" }],
  ["analysis-failed", { level: "warning", title: "stopped checking its channels" }],
  ["sync-pulses-missing", { level: "warning", title: "hears no sync pulses" }],
  ["clock-stepped", { level: "warning", title: "had its clock jump during a session" }],
]);

/** Before its planned end, and with no session to carry on from it in a spare folder. */
function endedEarly(db: Database, { rig, sessionId, at }: Event): boolean {
  const factsWhere = (where: SQL | undefined) =>
    db
      .select({ facts: sessionFacts.facts })
      .from(sessions)
      .innerJoin(sessionFacts, eq(sessionFacts.sessionId, sessions.id))
      .where(and(eq(sessions.rig, rig), where))
      .get()?.facts;
  const facts = factsWhere(eq(sessions.id, sessionId ?? ""));
  if (!facts) return false;
  const startUtcMs = Date.parse(facts.startedAt);
  const endUtcMs = facts.schedule
    ? Date.parse(facts.schedule.plannedEnd)
    : startUtcMs + 1000 * (facts.plannedSeconds ?? 0);
  const continues = sql`${sessionFacts.facts} ->> 'continues' = ${sessionId}`;
  return (
    Date.parse(at) < endUtcMs - END_SLACK_MS &&
    !factsWhere(and(gte(sessions.startedUtcMs, startUtcMs), continues))
  );
}

/** An interrupted session needs an alert of its own, unless its loss has one and it ran to its end. */
function isExplained(db: Database, event: Event): boolean {
  const ofLoss = and(inArray(alertRows.cause, ["samples-lost", "late-start"]), eq(alertRows.rig, event.rig));
  const told = db
    .select()
    .from(alertRows)
    .where(and(ofLoss, eq(alertRows.about, event.sessionId ?? "")));
  return told.get() !== undefined && !endedEarly(db, event);
}

function troubleOf(db: Database, event: Event): Trouble | undefined {
  const { rig, sessionId, message, body } = event;
  const loss = (cause: string, { level, title }: Words, about = sessionId ?? ""): Trouble => {
    return { kind: "loss", cause, rig, about, level, title: `${rig} ${title}`, message, sessionId };
  };
  switch (body.kind) {
    case "gap":
      return loss("samples-lost", { level: "fault", title: "lost samples" });
    case "session-missed": {
      // A rig that was off for a weekend reports all of a schedule's runs at once.
      const { schedule } = body.facts;
      const title = schedule ? `missed a run of “${schedule.name}”` : "missed a session";
      return loss("session-missed", { level: "fault", title }, schedule?.id);
    }
    case "session-ended":
      if (body.status === "failed")
        return loss("session-failed", { level: "fault", title: "has a failed session" }, "");
      if (body.status !== "interrupted" || isExplained(db, event)) return undefined;
      return loss("session-interrupted", { level: "fault", title: "has an interrupted session" });
    case "trigger":
      // Whoever sent a command has had the refusal as its answer.
      if (body.outcome !== "dropped" || body.source === "command") return undefined;
      return loss("trigger-dropped", { level: "warning", title: "dropped a trigger" });
    case "notice": {
      // The status tells of this too, but only to a console that runs at the time.
      if (body.code === "headstage-gone" && sessionId)
        return { ...loss(body.code, WARNINGS["headstage-gone"], ""), kind: "condition" };
      // Every computer that wakes from sleep has such a jump.
      if (body.code === "clock-stepped" && !sessionId) return undefined;
      const words = NOTICES.get(body.code);
      return words && loss(body.code, words);
    }
    default:
      return undefined;
  }
}

interface LossParts {
  db: Database;
  alerts: Alerts;
  now(): number;
  timeZone(): string;
}

/** Raises the alert that an event calls for, if any. */
export function raiseLoss({ db, alerts, now, timeZone }: LossParts, event: Event): void {
  const trouble = troubleOf(db, event);
  if (!trouble) return;
  const atUtcMs = Date.parse(event.at);
  const when = now() - atUtcMs > PROMPT_MS ? ` That was on ${formatInZone(atUtcMs, timeZone())}.` : "";
  alerts.raise({ ...trouble, message: trouble.message + when });
}
