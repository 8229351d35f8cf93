import { EventEmitter } from "node:events";
import { newId, RigdeckError } from "@rigdeck/protocol";
import { and, desc, eq, lte, ne } from "drizzle-orm";
import { DAY_MS } from "../day.ts";
import type { Database } from "../storage/database.ts";
import type { Admitted, Caller } from "./roles.ts";
import { hashSecret, newSecret } from "./secrets.ts";
import { tokens } from "./tables.ts";

export const BROWSER_LIFETIME_MS = 30 * DAY_MS;
/** Noting each use would cost each request a write to disk. */
const NOTE_USE_EVERY_MS = 600_000;

const PREFIX = "rdk";
export const isToken = (secret: string) => secret.startsWith(`${PREFIX}_`);

type Token = typeof tokens.$inferSelect;
type Terms = Pick<Token, "kind"> & Partial<Pick<Token, "expiresUtcMs" | "createdBy" | "parentId">>;

/** The credentials that belong to no account. Each is shown once and stored as a hash. `ended` tells of a revocation. */
export class Tokens extends EventEmitter<{ ended: [] }> {
  constructor(private readonly db: Database) {
    super();
  }

  /** A token for `Authorization: Bearer`, which also signs a browser in. Without an expiry it lasts until revoked. */
  createForApi(caller: Caller, terms: Pick<Terms, "expiresUtcMs" | "createdBy"> = {}): string {
    return this.create(caller, { kind: "api", ...terms });
  }

  /** A token for a sign-in link. It is good for one day, because terminals keep what was printed. */
  createForLink(caller: Caller): string {
    return this.create(caller, { kind: "link", expiresUtcMs: Date.now() + DAY_MS });
  }

  /** Also good for a day, and only until the next is made. */
  createForFirstAdmin(): string {
    this.dropFirstAdmin();
    const terms = { kind: "first-admin", expiresUtcMs: Date.now() + DAY_MS } as const;
    return this.create({ name: "first admin", role: "admin" }, terms);
  }

  dropFirstAdmin(): void {
    this.db.delete(tokens).where(eq(tokens.kind, "first-admin")).run();
  }

  /** The API tokens, expired ones too, newest first. */
  list() {
    const { id, name, role, createdUtcMs, createdBy, expiresUtcMs, usedUtcMs } = tokens;
    return this.db
      .select({ id, name, role, createdUtcMs, createdBy, expiresUtcMs, usedUtcMs })
      .from(tokens)
      .where(eq(tokens.kind, "api"))
      .orderBy(desc(createdUtcMs))
      .all();
  }

  /** Ends an API token and the browsers that signed in with it. Fails with `not-found`. */
  revoke(id: string): Caller {
    const revoked = this.db
      .delete(tokens)
      .where(and(eq(tokens.id, id), eq(tokens.kind, "api")))
      .returning({ name: tokens.name, role: tokens.role })
      .get();
    if (!revoked) throw new RigdeckError("not-found", "There is no such token: it may be revoked already.");
    this.emit("ended");
    return revoked;
  }

  /** Trades an API or link token for a browser's own, so that signing out ends only that browser's. */
  signIn(secret: string): string | undefined {
    const token = this.find(secret);
    if (token?.kind !== "api" && token?.kind !== "link") return undefined;
    const parent = token.kind === "api" ? token : undefined;
    const expiresUtcMs = Math.min(Date.now() + BROWSER_LIFETIME_MS, parent?.expiresUtcMs ?? Infinity);
    return this.create(token, { kind: "browser", expiresUtcMs, parentId: parent?.id });
  }

  signOut(secret: string): void {
    const token = this.find(secret);
    if (token?.kind !== "browser") return;
    this.db.delete(tokens).where(eq(tokens.id, token.id)).run();
    this.emit("ended");
  }

  callerOf(secret: string, kind: Exclude<Token["kind"], "link">): Admitted | undefined {
    const token = this.find(secret);
    if (token?.kind !== kind) return undefined;
    if ((token.usedUtcMs ?? 0) < Date.now() - NOTE_USE_EVERY_MS) this.noteUse(token);
    return { id: token.parentId ?? token.id, name: token.name, role: token.role };
  }

  private noteUse({ id, parentId }: Token): void {
    try {
      for (const used of parentId ? [id, parentId] : [id])
        this.db.update(tokens).set({ usedUtcMs: Date.now() }).where(eq(tokens.id, used)).run();
    } catch {
      // A full disk under the catalog must not shut anyone out.
    }
  }

  private find(secret: string): Token | undefined {
    const hash = hashSecret(secret.trim());
    const token = this.db.select().from(tokens).where(eq(tokens.hash, hash)).get();
    return token && (token.expiresUtcMs ?? Infinity) > Date.now() ? token : undefined;
  }

  private create({ name, role }: Caller, terms: Terms): string {
    const secret = newSecret(PREFIX);
    const row = { id: newId(), hash: hashSecret(secret), name, role, createdUtcMs: Date.now(), ...terms };
    this.db.transaction((tx) => {
      // An expired API token stays listed, to tell why its script has stopped.
      tx.delete(tokens)
        .where(and(lte(tokens.expiresUtcMs, row.createdUtcMs), ne(tokens.kind, "api")))
        .run();
      tx.insert(tokens).values(row).run();
    });
    return secret;
  }
}
