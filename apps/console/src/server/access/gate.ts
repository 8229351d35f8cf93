import type { IncomingMessage } from "node:http";
import { RigdeckError } from "@rigdeck/protocol";
import { parse, serialize } from "cookie";
import type { Passwords } from "../people/passwords.ts";
import type { Registry } from "../rigs/registry.ts";
import type { Admitted } from "./roles.ts";
import { addressOf, checkOrigin, originAsked } from "./sender.ts";
import { BROWSER_LIFETIME_MS, isToken, type Tokens } from "./tokens.ts";

export const HOW_TO_GET_A_TOKEN =
  'ask an admin for one, or make one with "rigdeck token create" on the console\'s computer';

interface Parts {
  tokens: Tokens;
  passwords: Passwords;
  registry: Registry;
  labId: string;
  publicUrl?: string;
  behindProxy?: boolean;
}

/** Decides whom a request comes from: a script by its Bearer token, a browser by its cookie, a rig by its secret. */
export class Gate {
  constructor(private readonly parts: Parts) {}

  get publicUrl(): string | undefined {
    return this.parts.publicUrl;
  }

  /** The console's address as the sender of this request knows it. */
  originOf(request: IncomingMessage): string {
    return this.publicUrl ?? originAsked(request);
  }

  addressOf(request: IncomingMessage): string {
    return addressOf(request, this.parts.behindProxy);
  }

  /** Fails with `wrong-origin`. */
  checkOrigin(request: IncomingMessage): void {
    checkOrigin(request, this.publicUrl);
  }

  async callerOf(request: IncomingMessage): Promise<Admitted | undefined> {
    const { authorization } = request.headers;
    if (authorization) return this.parts.tokens.callerOf(authorization.replace(/^Bearer\s+/i, ""), "api");
    return this.holderOf(this.cookieOf(request));
  }

  /** Whom the value of a cookie stands for. */
  async holderOf(cookie: string): Promise<Admitted | undefined> {
    const { tokens, passwords } = this.parts;
    if (!cookie) return undefined;
    return isToken(cookie) ? tokens.callerOf(cookie, "browser") : passwords.callerOf(cookie);
  }

  /** The caller of an API request or socket. Fails with `unauthorized` or `wrong-origin`. */
  async admit(request: IncomingMessage): Promise<Admitted> {
    const caller = await this.callerOf(request);
    const byToken = Boolean(request.headers.authorization);
    if (!caller) {
      const cause = byToken ? "This token is wrong, revoked or expired:" : "Sign in, or send a token:";
      throw new RigdeckError("unauthorized", `${cause} ${HOW_TO_GET_A_TOKEN}.`);
    }
    if (!byToken) this.checkOrigin(request);
    return caller;
  }

  /** The rig whose name and secret the request holds as HTTP Basic. Fails with `unauthorized`. */
  admitRig({ headers }: IncomingMessage): string {
    const encoded = /^Basic\s+(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
    const [name = "", secret = ""] = Buffer.from(encoded, "base64").toString().split(":");
    const rig = this.parts.registry.identify(name, secret);
    if (rig) return rig;
    const message = "The console does not know this rig's credential: join the rig again with a new token.";
    throw new RigdeckError("unauthorized", message);
  }

  /** Ends the browser's credential. */
  async signOut(request: IncomingMessage): Promise<void> {
    const cookie = this.cookieOf(request);
    if (isToken(cookie)) this.parts.tokens.signOut(cookie);
    else if (cookie) await this.parts.passwords.signOut(cookie);
  }

  cookieOf(request: IncomingMessage): string {
    return parse(request.headers.cookie ?? "")[this.cookieFor(request).name] ?? "";
  }

  /** The `Set-Cookie` header that signs a browser in or, with an empty value, out. */
  setCookie(request: IncomingMessage, value: string): string {
    const { name, secure } = this.cookieFor(request);
    const maxAge = value ? BROWSER_LIFETIME_MS / 1000 : 0;
    // Lax, so that a link to a session in an email opens signed in.
    return serialize(name, value, { httpOnly: true, sameSite: "lax", path: "/", maxAge, secure });
  }

  /**
   * Browsers share cookies between ports, so two consoles on one computer need two names.
   * `__Host-` keeps other servers of the same university from setting this one.
   */
  private cookieFor(request: IncomingMessage) {
    const secure = this.originOf(request).startsWith("https:");
    return { name: `${secure ? "__Host-" : ""}rigdeck_${this.parts.labId}`, secure };
  }
}
