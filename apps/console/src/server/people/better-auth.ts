import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from "../access/fields.ts";
import { ROLES } from "../access/roles.ts";
import { BROWSER_LIFETIME_MS } from "../access/tokens.ts";
import type { Database } from "../storage/database.ts";
import { passwordLinks, passwords, people, signIns } from "./tables.ts";

export type Auth = ReturnType<typeof createAuth>;

/**
 * Better Auth on the catalog. None of its endpoints is served: our own routes call it, so that limits,
 * origin checks, cookies and the audit log are the same for people as for tokens.
 */
export function createAuth(db: Database, secret: string) {
  const schema = { user: people, account: passwords, session: signIns, verification: passwordLinks };
  return betterAuth({
    database: drizzleAdapter(db, { provider: "sqlite", schema }),
    secret,
    baseURL: "http://localhost",
    emailAndPassword: {
      enabled: true,
      disableSignUp: true,
      minPasswordLength: MIN_PASSWORD_LENGTH,
      maxPasswordLength: MAX_PASSWORD_LENGTH,
      revokeSessionsOnPasswordReset: true,
    },
    user: { additionalFields: { role: { type: [...ROLES], input: false } } },
    session: { expiresIn: BROWSER_LIFETIME_MS / 1000, disableSessionRefresh: true },
    verification: { storeIdentifier: "hashed" },
    advanced: { useSecureCookies: false },
    logger: { disabled: true },
    telemetry: { enabled: false },
  });
}
