import { EventEmitter } from "node:events";
import { RigdeckError } from "@rigdeck/protocol";
import { parse, serialize } from "cookie";
import { eq, lte } from "drizzle-orm";
import type { Admitted } from "../access/roles.ts";
import { newSecret } from "../access/secrets.ts";
import type { Database } from "../storage/database.ts";
import type { Auth } from "./better-auth.ts";
import { passwordLinks, people, signIns } from "./tables.ts";

/** The library reads and sets its cookie by this name. Browsers hold the same value under the gate's. */
const COOKIE = "better-auth.session_token";

const withCookie = (value: string) => new Headers({ cookie: serialize(COOKIE, value) });
const cookieIn = (headers: Headers) => parse(headers.get("set-cookie") ?? "")[COOKIE]!;

/** The name under which the library's `resetPassword` looks for a link. */
const linkIdentifier = (token: string) => `reset-password:${token}`;

export const deadLink = () =>
  new RigdeckError("unauthorized", "This link is wrong, used or expired: ask an admin for a new one.");

/** Puts our own refusal in place of the one that the library has this code for. */
const inPlaceOf = (code: string, refusal: RigdeckError) => (error: { body?: { code?: string } }) => {
  throw error.body?.code === code ? refusal : error;
};

/** People's passwords, the links that set them, and the browsers signed in with them. `ended` tells of a sign-out. */
export class Passwords extends EventEmitter<{ ended: [] }> {
  private loading?: Promise<Auth>;

  constructor(
    private readonly db: Database,
    private readonly signingKey: string,
  ) {
    super();
  }

  /** Gives the value of the browser's cookie. Fails with `unauthorized`, as slowly for a stranger as for anyone. */
  async signIn(email: string, password: string): Promise<string> {
    const wrong = new RigdeckError("unauthorized", "The email address or the password is wrong.");
    const { headers } = await (await this.auth()).api
      .signInEmail({ body: { email, password }, returnHeaders: true })
      .catch(inPlaceOf("INVALID_EMAIL_OR_PASSWORD", wrong));
    this.db.update(people).set({ signedInUtcMs: Date.now() }).where(eq(people.email, email)).run();
    this.db.delete(signIns).where(lte(signIns.expiresAt, new Date())).run();
    return cookieIn(headers);
  }

  async signOut(cookie: string): Promise<void> {
    await (await this.auth()).api.signOut({ headers: withCookie(cookie) });
    this.emit("ended");
  }

  async callerOf(cookie: string): Promise<Admitted | undefined> {
    const found = await (await this.auth()).api.getSession({ headers: withCookie(cookie) });
    if (!found) return undefined;
    const { id, name, role, email } = found.user;
    return { id, name, role, email };
  }

  /** Signs the person's other browsers out, and gives this one's new cookie. Fails with `wrong-password`. */
  async change(cookie: string, currentPassword: string, newPassword: string): Promise<string> {
    const wrong = new RigdeckError("wrong-password", "The present password is wrong.");
    const body = { currentPassword, newPassword, revokeOtherSessions: true };
    const { headers, response } = await (await this.auth()).api
      .changePassword({ body, headers: withCookie(cookie), returnHeaders: true })
      .catch(inPlaceOf("INVALID_PASSWORD", wrong));
    this.dropLinks(response.user.id);
    this.emit("ended");
    return cookieIn(headers);
  }

  /** The token of a link that sets this person's password once. Any earlier one ends. */
  async createLink(personId: string, expiresUtcMs: number): Promise<string> {
    const { internalAdapter } = await (await this.auth()).$context;
    const token = newSecret("link");
    this.dropLinks(personId);
    const link = { identifier: linkIdentifier(token), value: personId, expiresAt: new Date(expiresUtcMs) };
    await internalAdapter.createVerificationValue(link);
    return token;
  }

  /** The id of the person whom a link is for. Fails with `unauthorized`. */
  async ownerOfLink(token: string): Promise<string> {
    const { internalAdapter } = await (await this.auth()).$context;
    const link = await internalAdapter.findVerificationValue(linkIdentifier(token));
    if (!link || link.expiresAt <= new Date()) throw deadLink();
    return link.value;
  }

  /** Uses a link up, and signs all of the person's browsers out. Fails with `unauthorized`. */
  async set(token: string, newPassword: string): Promise<void> {
    await (await this.auth()).api
      .resetPassword({ body: { token, newPassword } })
      .catch(inPlaceOf("INVALID_TOKEN", deadLink()));
    this.emit("ended");
  }

  private dropLinks(personId: string): void {
    this.db.delete(passwordLinks).where(eq(passwordLinks.value, personId)).run();
  }

  /** Loaded at the first need, which the demo and `token create` never have. */
  private auth(): Promise<Auth> {
    this.loading ??= import("./better-auth.ts").then(({ createAuth }) =>
      createAuth(this.db, this.signingKey),
    );
    return this.loading;
  }
}
