// Better Auth names the fields of these tables; `role` and `signedInUtcMs` are ours.
import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { ROLES } from "../access/roles.ts";

const moment = (column: string) => integer(column, { mode: "timestamp_ms" });

const common = () => ({
  id: text("id").primaryKey(),
  createdAt: moment("created_utc_ms").notNull(),
  updatedAt: moment("updated_utc_ms").notNull(),
});

const personId = () =>
  text("person_id")
    .notNull()
    .references(() => people.id, { onDelete: "cascade" });

export const people = sqliteTable("people", {
  ...common(),
  name: text("name").notNull(),
  email: text("email").notNull().unique(),
  emailVerified: integer("email_verified", { mode: "boolean" }).notNull().default(false),
  image: text("image"),
  role: text("role", { enum: ROLES }).notNull(),
  signedInUtcMs: integer("signed_in_utc_ms"),
});

/** A person has none until their invitation is used. The fields of outside providers stay empty. */
export const passwords = sqliteTable(
  "passwords",
  {
    ...common(),
    userId: personId(),
    accountId: text("account_id").notNull(),
    providerId: text("provider_id").notNull(),
    password: text("hash"),
    accessToken: text("access_token"),
    accessTokenExpiresAt: moment("access_token_expires_utc_ms"),
    refreshToken: text("refresh_token"),
    refreshTokenExpiresAt: moment("refresh_token_expires_utc_ms"),
    idToken: text("id_token"),
    scope: text("scope"),
  },
  (table) => [index("passwords_by_person").on(table.userId)],
);

/** The browsers that signed in with a password. `token` works only with a signature whose key is kept elsewhere. */
export const signIns = sqliteTable(
  "sign_ins",
  {
    ...common(),
    userId: personId(),
    token: text("token").notNull().unique(),
    expiresAt: moment("expires_utc_ms").notNull(),
    ipAddress: text("ip_address"),
    userAgent: text("user_agent"),
  },
  (table) => [index("sign_ins_by_person").on(table.userId)],
);

/** Invitations and resets. */
export const passwordLinks = sqliteTable("password_links", {
  ...common(),
  identifier: text("hash").notNull().unique(),
  value: personId(),
  expiresAt: moment("expires_utc_ms").notNull(),
});
