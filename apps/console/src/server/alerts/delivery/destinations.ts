import { RigdeckError } from "@rigdeck/protocol";
import { count, eq } from "drizzle-orm";
import type { Database } from "../../storage/database.ts";
import type { AlertLevel } from "../note.ts";
import { deliveries, destinations } from "../tables.ts";
import type { EmailTarget, Target, TargetDraft } from "./target.ts";

const MAX_DESTINATIONS = 50;

export type Destination = typeof destinations.$inferSelect;

/** All that leaves the console of a destination. */
export interface DestinationSummary extends Omit<Destination, "target" | "consoleUrl"> {
  kind: Target["kind"];
  report: boolean;
  waiting: number;
  /** For admins only. */
  email: Omit<EmailTarget, "password"> | null;
}

interface Draft {
  id?: number;
  name: string;
  level: AlertLevel | null;
  target: TargetDraft;
}

/** A kept password goes only to the server that it was given for, and as well guarded. */
function withSecrets(draft: TargetDraft, old: Target | undefined): Target {
  if (draft.kind !== "email") {
    const url = draft.url ?? (old?.kind === draft.kind ? old.url : undefined);
    if (url) return { ...draft, url };
    throw new RigdeckError("bad-value", "Give the address to send to.");
  }
  if (!draft.user) return { ...draft, password: "" };
  const isSame =
    old?.kind === "email" &&
    (["host", "port", "security", "user"] as const).every((key) => old[key] === draft[key]);
  const password = draft.password ?? (isSame ? old.password : undefined);
  if (password) return { ...draft, password };
  throw new RigdeckError("bad-value", `Give the password of ${draft.user} at ${draft.host}.`);
}

/** Where alerts go. */
export class Destinations {
  constructor(private readonly db: Database) {}

  all(): Destination[] {
    return this.db.select().from(destinations).orderBy(destinations.id).all();
  }

  /** Fails with `not-found`. */
  get(id: number): Destination {
    const destination = this.db.select().from(destinations).where(eq(destinations.id, id)).get();
    if (destination) return destination;
    throw new RigdeckError("not-found", "That destination has been removed: reload the page.");
  }

  summaries(forAdmin: boolean): DestinationSummary[] {
    return this.all().map(({ target, consoleUrl, ...rest }) => {
      const common = { ...rest, kind: target.kind, waiting: this.waiting(rest.id) };
      if (target.kind !== "email") return { ...common, report: false, email: null };
      const { password, ...email } = target;
      // A mail server's refusal can name hosts and people.
      const failure = forAdmin
        ? rest.failure
        : rest.failure && "The last email failed: an admin can see why.";
      return { ...common, failure, report: target.report, email: forAdmin ? email : null };
    });
  }

  waiting(id: number): number {
    return this.db.select({ n: count() }).from(deliveries).where(eq(deliveries.destinationId, id)).get()!.n;
  }

  /** Adds one, or with `id` changes one; what waits for it is then tried again at once. */
  save({ id, name, level, target: draft }: Draft, consoleUrl: string): { id: number } {
    const target = withSecrets(draft, id === undefined ? undefined : this.get(id).target);
    const fresh = { triedUtcMs: null, failure: null, dropped: 0 };
    const row = { name, target, consoleUrl, level: target.kind === "heartbeat" ? null : level, ...fresh };
    if (id === undefined) {
      if (this.all().length >= MAX_DESTINATIONS)
        throw new RigdeckError(
          "bad-value",
          `A lab can have ${MAX_DESTINATIONS} destinations: remove one first.`,
        );
      return this.db.insert(destinations).values(row).returning({ id: destinations.id }).get();
    }
    this.db.update(destinations).set(row).where(eq(destinations.id, id)).run();
    this.retryNow(id);
    return { id };
  }

  remove(id: number): void {
    this.db.delete(destinations).where(eq(destinations.id, id)).run();
  }

  retryNow(id: number): void {
    this.db
      .update(deliveries)
      .set({ dueUtcMs: 0, attempts: 0 })
      .where(eq(deliveries.destinationId, id))
      .run();
  }

  noteResult(id: number, triedUtcMs: number, failure: string | null): void {
    this.db.update(destinations).set({ triedUtcMs, failure }).where(eq(destinations.id, id)).run();
  }
}
