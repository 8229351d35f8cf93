import { newId } from "@rigdeck/protocol";
import { eq, lte } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import type { Caller } from "./roles.ts";
import { hashSecret, newSecret } from "./secrets.ts";
import { tokens } from "./tables.ts";

const DAY_MS = 86_400_000;
export const BROWSER_LIFETIME_MS = 30 * DAY_MS;

type Token = typeof tokens.$inferSelect;

/** The credentials of people and scripts. Each is shown once and stored as a hash. */
export class Tokens {
  constructor(private readonly db: Database) {}

  /** A token for `Authorization: Bearer`, which also signs a browser in. */
  createForApi(caller: Caller): string {
    return this.create(caller, { kind: "api", expiresUtcMs: null, parentId: null });
  }

  /** A token for a sign-in link. It is good for one day, because terminals keep what was printed. */
  createForLink(caller: Caller): string {
    return this.create(caller, { kind: "link", expiresUtcMs: Date.now() + DAY_MS, parentId: null });
  }

  /** Trades an API or link token for a browser's own, so that signing out ends only that browser's. */
  signIn(secret: string): string | undefined {
    const token = this.find(secret);
    if (!token || token.kind === "browser") return undefined;
    const parentId = token.kind === "api" ? token.id : null;
    return this.create(token, { kind: "browser", expiresUtcMs: Date.now() + BROWSER_LIFETIME_MS, parentId });
  }

  signOut(secret: string): void {
    const token = this.find(secret);
    if (token?.kind === "browser") this.db.delete(tokens).where(eq(tokens.id, token.id)).run();
  }

  callerOf(secret: string, kind: "api" | "browser"): Caller | undefined {
    const token = this.find(secret);
    return token?.kind === kind ? { name: token.name, role: token.role } : undefined;
  }

  private find(secret: string): Token | undefined {
    const hash = hashSecret(secret.trim());
    const token = this.db.select().from(tokens).where(eq(tokens.hash, hash)).get();
    return token && (token.expiresUtcMs ?? Infinity) > Date.now() ? token : undefined;
  }

  private create({ name, role }: Caller, terms: Pick<Token, "kind" | "expiresUtcMs" | "parentId">): string {
    const secret = newSecret("rdk");
    const row = { id: newId(), hash: hashSecret(secret), name, role, createdUtcMs: Date.now(), ...terms };
    this.db.transaction((tx) => {
      tx.delete(tokens).where(lte(tokens.expiresUtcMs, row.createdUtcMs)).run();
      tx.insert(tokens).values(row).run();
    });
    return secret;
  }
}
