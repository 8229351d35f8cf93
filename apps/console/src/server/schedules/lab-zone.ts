import { EventEmitter } from "node:events";
import { RigdeckError } from "@rigdeck/protocol";
import type { Database } from "../storage/database.ts";
import { labZone } from "./tables.ts";

/** A named zone in its usual spelling. A bare offset is refused, since it knows no daylight saving. */
export function parseZone(text: string): string {
  const typed = text.trim().replaceAll(" ", "_");
  try {
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: typed }).resolvedOptions();
    // Intl answers with old names, like Asia/Calcutta for Asia/Kolkata, and guesses at short ones like BST.
    if (timeZone.toLowerCase() === typed.toLowerCase() && /^[a-z]/i.test(typed)) return timeZone;
    if (typed.includes("/")) return typed;
  } catch {
    // Refused below.
  }
  const message = `"${text}" is not the name of a time zone: type one like Europe/Berlin or America/Detroit.`;
  throw new RigdeckError("bad-value", message);
}

/** The lab's time zone: the console computer's until one is set. `changing` comes while the old one still holds. */
export class LabZone extends EventEmitter<{ changing: []; change: [] }> {
  private current: string;

  constructor(private readonly db: Database) {
    super();
    this.current = db.select().from(labZone).get()?.name ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  }

  /** Like `Europe/Berlin`. */
  get name(): string {
    return this.current;
  }

  /** Fails with `bad-value`. */
  set(text: string): void {
    const name = parseZone(text);
    const differs = name !== this.current;
    if (differs) this.emit("changing");
    this.db
      .insert(labZone)
      .values({ id: 1, name })
      .onConflictDoUpdate({ target: labZone.id, set: { name } })
      .run();
    this.current = name;
    if (differs) this.emit("change");
  }

  /** From now on, a change of the computer's own zone no longer moves the lab's. */
  pin(): void {
    this.db.insert(labZone).values({ id: 1, name: this.current }).onConflictDoNothing().run();
  }
}
