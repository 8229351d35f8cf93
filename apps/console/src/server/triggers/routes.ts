import { type CommandInput, messageOf, RigdeckError, type RigEvent } from "@rigdeck/protocol";
import { and, desc, eq, lte } from "drizzle-orm";
import type { Alerts } from "../alerts/alerts.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { Commander } from "../rigs/commander.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Database } from "../storage/database.ts";
import { type RouteAction, triggerLog, triggerRoutes } from "./tables.ts";

/** Older lines leave the log; the events themselves stay with their sessions. */
const MAX_LOG_LINES = 50_000;
/** After the console's start, rigs need a moment to find its broker again. */
const RESEND_AFTER_MS = 5000;

export interface RoutesParts {
  db: Database;
  catalog: Catalog;
  fleet: Fleet;
  commander: Commander;
  alerts: Alerts;
}

/**
 * Passes one rig's triggers on to others, with the time of their cause. A routed trigger is not routed on,
 * so routes may run both ways or in a circle.
 */
export class TriggerRoutes {
  private readonly resending: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly parts: RoutesParts) {
    parts.catalog.on("change", this.hear);
    const unsent = parts.db.select().from(triggerLog).where(eq(triggerLog.outcome, "sending")).all();
    this.resending = setTimeout(() => {
      for (const { id, rig, command } of unsent) void this.send(id, rig, command!);
    }, RESEND_AFTER_MS);
  }

  list() {
    return this.parts.db.select().from(triggerRoutes).orderBy(triggerRoutes.from, triggerRoutes.to).all();
  }

  /** Replaces the action of a route that exists. */
  set(from: string, targets: string[], action: RouteAction): void {
    for (const rig of [from, ...targets]) this.parts.fleet.get(rig);
    if (targets.includes(from)) {
      throw new RigdeckError(
        "bad-value",
        `${from} already acts on its own triggers: route them to other rigs.`,
      );
    }
    this.parts.db
      .insert(triggerRoutes)
      .values([...new Set(targets)].map((to) => ({ from, to, action })))
      .onConflictDoUpdate({ target: [triggerRoutes.from, triggerRoutes.to], set: { action } })
      .run();
  }

  remove(from: string, to: string): void {
    const { changes } = this.parts.db
      .delete(triggerRoutes)
      .where(and(eq(triggerRoutes.from, from), eq(triggerRoutes.to, to)))
      .run();
    if (changes === 0)
      throw new RigdeckError(
        "not-found",
        `There is no route from ${from} to ${to}: list the routes to see which there are.`,
      );
  }

  /** Newest first. */
  log(limit: number) {
    const lines = this.parts.db.select().from(triggerLog).orderBy(desc(triggerLog.id)).limit(limit).all();
    return lines.map(({ command: _, ...line }) => line);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.resending);
    this.parts.catalog.off("change", this.hear);
  }

  private readonly hear = ({ id: eventId, rig, sessionId, message, body }: RigEvent): void => {
    if (body.kind !== "trigger") return;
    const { db } = this.parts;
    const { causeUtcMs, outcome } = body;
    const line = this.addLine({ rig, sessionId, causeUtcMs, outcome, message });
    db.delete(triggerLog)
      .where(lte(triggerLog.id, line - MAX_LOG_LINES))
      .run();
    if (body.origin || outcome === "dropped") return;

    for (const { to, action } of db.select().from(triggerRoutes).where(eq(triggerRoutes.from, rig)).all()) {
      const command = { action, causeUtcMs, origin: { rig, eventId } };
      const sending = this.addLine({
        rig: to,
        causeUtcMs,
        outcome: "sending",
        message: `A trigger from ${rig} is on its way.`,
        command,
      });
      void this.send(sending, to, command);
    }
  };

  private addLine(line: typeof triggerLog.$inferInsert): number {
    const values = { ...line, causeUtcMs: Math.round(line.causeUtcMs) };
    return this.parts.db.insert(triggerLog).values(values).returning({ id: triggerLog.id }).get().id;
  }

  /** Once the rig has it, the rig's own event takes this line's place. */
  private async send(line: number, rig: string, input: CommandInput<"trigger">): Promise<void> {
    const { db, commander, alerts } = this.parts;
    const by = input.origin?.rig ?? "a route";
    const failure = await commander
      .send(rig, { name: "trigger", input, by })
      .then(() => undefined, messageOf);
    if (this.closed) return;
    if (failure === undefined) {
      db.delete(triggerLog).where(eq(triggerLog.id, line)).run();
      return;
    }
    const message = `A trigger from ${by} did not arrive. ${failure}`;
    db.update(triggerLog)
      .set({ outcome: "undelivered", message, command: null })
      .where(eq(triggerLog.id, line))
      .run();
    alerts.raise({
      cause: "trigger-undelivered",
      rig,
      kind: "loss",
      level: "fault",
      title: `${rig} missed a trigger`,
      message,
    });
  }
}
