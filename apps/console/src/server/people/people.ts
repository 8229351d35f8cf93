import { EventEmitter } from "node:events";
import { newId, RigdeckError } from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Caller, Role } from "../access/roles.ts";
import type { Tokens } from "../access/tokens.ts";
import { DAY_MS } from "../day.ts";
import type { Database } from "../storage/database.ts";
import { deadLink, type Passwords } from "./passwords.ts";
import { passwordLinks, passwords, people } from "./tables.ts";

const INVITATION_LIFETIME_MS = 7 * DAY_MS;
const RESET_LIFETIME_MS = DAY_MS;

interface Identity {
  name: string;
  email: string;
}

export interface Person extends Identity {
  id: string;
  role: Role;
  /** false: invited, and yet to choose a password. */
  active: boolean;
  signedInUtcMs: number | null;
  /** Of their unused invitation or reset. */
  linkExpiresUtcMs: number | null;
}

/** What a link to the welcome page is for. */
export type Welcome = { kind: "first-admin" } | ({ kind: "invitation" | "reset" } & Identity);

/** The token stands in the fragment, which browsers send to no server and so to no proxy's log. */
export const welcomeUrl = (origin: string, token: string) => `${origin}/welcome#${token}`;

const isActiveAdmin = ({ role, active }: Person) => role === "admin" && active;

/** The lab's accounts, by email address. `change` tells that one has another role or name, or is gone. */
export class People extends EventEmitter<{ change: [] }> {
  constructor(
    private readonly db: Database,
    private readonly passwords: Passwords,
    private readonly tokens: Tokens,
  ) {
    super();
  }

  list(): Person[] {
    const { id, name, email, role, signedInUtcMs } = people;
    return this.db
      .select({ id, name, email, role, signedInUtcMs, password: passwords.id, link: passwordLinks.expiresAt })
      .from(people)
      .leftJoin(passwords, eq(passwords.userId, id))
      .leftJoin(passwordLinks, eq(passwordLinks.value, id))
      .all()
      .map(({ password, link, ...person }) => ({
        ...person,
        active: password !== null,
        linkExpiresUtcMs: link?.getTime() ?? null,
      }))
      .sort((a, b) => a.name.localeCompare(b.name, "en"));
  }

  /** Fails with `person-exists`. */
  invite(person: Identity & Caller) {
    this.add(person);
    return this.renewLink(person.email);
  }

  /** A new invitation or, for someone with a password, a reset. That password holds until the link is used. */
  async renewLink(email: string): Promise<{ token: string; expiresUtcMs: number }> {
    const { id, active } = this.get(email);
    const expiresUtcMs = Date.now() + (active ? RESET_LIFETIME_MS : INVITATION_LIFETIME_MS);
    return { token: await this.passwords.createLink(id, expiresUtcMs), expiresUtcMs };
  }

  change(email: string, change: Partial<Caller>): void {
    const person = this.get(email);
    if ((change.role ?? "admin") !== "admin") this.keepAnAdminBesides(person);
    const row = { ...change, updatedAt: new Date() };
    this.db.update(people).set(row).where(eq(people.id, person.id)).run();
    this.emit("change");
  }

  /** With the account go its password, links and browsers. */
  remove(email: string): void {
    const person = this.get(email);
    this.keepAnAdminBesides(person);
    this.db.delete(people).where(eq(people.id, person.id)).run();
    this.emit("change");
  }

  /** The token of the link that makes the first admin, or undefined once there is one. */
  createFirstLink(): string | undefined {
    return this.list().some(isActiveAdmin) ? undefined : this.tokens.createForFirstAdmin();
  }

  /** Fails with `unauthorized`. */
  async welcomeOf(token: string): Promise<Welcome> {
    if (this.isFirstLink(token)) return { kind: "first-admin" };
    const id = await this.passwords.ownerOfLink(token);
    const person = this.list().find((each) => each.id === id);
    if (!person) throw deadLink();
    return { kind: person.active ? "reset" : "invitation", name: person.name, email: person.email };
  }

  /** Uses the first link up. Fails with `unauthorized`. */
  async makeFirstAdmin(token: string, identity: Identity, password: string): Promise<void> {
    // Nothing is awaited between the check and the drop, so of two who race, one loses.
    if (!this.isFirstLink(token)) throw deadLink();
    this.add({ ...identity, role: "admin" });
    this.tokens.dropFirstAdmin();
    await this.passwords.set((await this.renewLink(identity.email)).token, password);
  }

  private isFirstLink(token: string): boolean {
    return this.tokens.callerOf(token, "first-admin") !== undefined && !this.list().some(isActiveAdmin);
  }

  private add(person: Identity & Caller): void {
    const row = { ...person, id: newId(), createdAt: new Date(), updatedAt: new Date() };
    if (this.db.insert(people).values(row).onConflictDoNothing().run().changes > 0) return;
    const message = `${person.email} has an account already: an admin can make a new link for it.`;
    throw new RigdeckError("person-exists", message);
  }

  private get(email: string): Person {
    const person = this.list().find((each) => each.email === email);
    if (!person) throw new RigdeckError("not-found", `${email} has no account here.`);
    return person;
  }

  private keepAnAdminBesides(person: Person): void {
    if (!isActiveAdmin(person) || this.list().filter(isActiveAdmin).length > 1) return;
    throw new RigdeckError(
      "last-admin",
      `${person.name} is the only admin: make someone else an admin first.`,
    );
  }
}
