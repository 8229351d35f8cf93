import { EventEmitter } from "node:events";
import type { CommandOutput, RigEvent } from "@rigdeck/protocol";
import { and, eq } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { waitFor } from "../wait-for.ts";
import { putCopy } from "./copies.ts";
import { addSession, indexEvent } from "./index-event.ts";
import { prepareSearch } from "./search.ts";
import { events, sessions } from "./tables.ts";

/** Takes the rigs' events into the tables. `change` tells of each new one after its commit. */
export class Catalog extends EventEmitter<{ change: [event: RigEvent] }> {
  constructor(private readonly db: Database) {
    super();
    this.setMaxListeners(0);
    prepareSearch(db);
  }

  /** Stores an event that came from `rig`, together with all that follows from it or not at all. */
  record(rig: string, event: RigEvent): "stored" | "repeated" | "refused" {
    const outcome = this.db.transaction(() => this.store(rig, event), { behavior: "immediate" });
    if (outcome === "stored") this.emit("change", event);
    return outcome;
  }

  waitForStart(sessionId: string, timeoutMs: number): Promise<boolean> {
    return waitFor(this, () => this.find(sessionId) !== undefined, timeoutMs);
  }

  /** Waits for a session's last event. If that is held up in the rig's outbox, its answer to `stop` stands in. */
  async confirmEnd(rig: string, { sessionId, status, samples }: CommandOutput<"stop">, timeoutMs: number) {
    const hasEnded = () => (this.find(sessionId)?.status ?? "recording") !== "recording";
    if (await waitFor(this, hasEnded, timeoutMs)) return;
    this.db
      .update(sessions)
      .set({ status, samples })
      .where(and(eq(sessions.id, sessionId), eq(sessions.rig, rig)))
      .run();
  }

  private store(rig: string, event: RigEvent) {
    const { body, sessionId } = event;
    const session = sessionId === null ? undefined : this.find(sessionId);
    const facts = "facts" in body ? body.facts : undefined;
    const claimedRigs = [event.rig, session ? session.rig : rig, facts?.rig ?? rig];
    if (claimedRigs.some((claimed) => claimed !== rig) || (facts && facts.id !== sessionId)) return "refused";

    const row = { ...event, kind: body.kind };
    if (this.db.insert(events).values(row).onConflictDoNothing().run().changes === 0) return "repeated";
    // An event of a session whose start this catalog never saw is kept, and shown with its rig.
    if (session) indexEvent(this.db, session.id, event);
    else if (body.kind === "session-started") addSession(this.db, body.facts, body.path);
    else if (body.kind === "session-missed") {
      addSession(this.db, body.facts, "");
      indexEvent(this.db, body.facts.id, event);
    }
    if (body.kind === "session-started") {
      putCopy(
        this.db,
        { sessionId: body.facts.id, kind: "original", rig, path: body.path },
        Date.parse(event.at),
      );
    }
    return "stored";
  }

  private find(id: string) {
    const columns = { id: sessions.id, rig: sessions.rig, status: sessions.status };
    return this.db.select(columns).from(sessions).where(eq(sessions.id, id)).get();
  }
}
