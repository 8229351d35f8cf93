import type { IncomingMessage } from "node:http";
import { RigdeckError } from "@rigdeck/protocol";
import { parse, serialize } from "cookie";
import type { Registry } from "../rigs/registry.ts";
import type { Caller } from "./roles.ts";
import { BROWSER_LIFETIME_MS, type Tokens } from "./tokens.ts";

const HOW_TO_GET_ONE = 'make one with "rigdeck token create" on the console\'s computer';

/** Decides whom a request comes from: a script by its Bearer token, a browser by its cookie. */
export class Gate {
  private readonly cookieName: string;

  constructor(
    private readonly tokens: Tokens,
    private readonly registry: Registry,
    labId: string,
    private readonly publicUrl?: string,
  ) {
    // Browsers share cookies between ports, so two consoles on one computer need two names.
    this.cookieName = `rigdeck_${labId}`;
  }

  /** The console's address as the sender of this request knows it. */
  originOf({ headers }: IncomingMessage): string {
    return (
      this.publicUrl ?? `${headers["x-forwarded-proto"] === "https" ? "https" : "http"}://${headers.host}`
    );
  }

  callerOf(request: IncomingMessage): Caller | undefined {
    const { authorization } = request.headers;
    if (authorization) return this.tokens.callerOf(authorization.replace(/^Bearer\s+/i, ""), "api");
    return this.tokens.callerOf(this.cookieOf(request), "browser");
  }

  /** The caller of an API request or socket. Fails with `unauthorized` or `wrong-origin`. */
  admit(request: IncomingMessage): Caller {
    const caller = this.callerOf(request);
    const byToken = Boolean(request.headers.authorization);
    if (!caller) {
      const cause = byToken ? "The console does not know this token:" : "Sign in, or send a token:";
      throw new RigdeckError("unauthorized", `${cause} ${HOW_TO_GET_ONE}.`);
    }
    if (!byToken) this.checkOrigin(request);
    return caller;
  }

  /** The rig whose name and secret the request holds as HTTP Basic. Fails with `unauthorized`. */
  admitRig({ headers }: IncomingMessage): string {
    const encoded = /^Basic\s+(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
    const [rig = "", secret = ""] = Buffer.from(encoded, "base64").toString().split(":");
    if (this.registry.accepts(rig, secret)) return rig;
    const message = "The console does not know this rig's credential: join the rig again with a new token.";
    throw new RigdeckError("unauthorized", message);
  }

  /** Refuses what a page of another site makes a browser send. Another port counts as another site. */
  checkOrigin({ headers }: IncomingMessage): void {
    const own = [`http://${headers.host}`, `https://${headers.host}`, this.publicUrl];
    const foreign = headers.origin
      ? !own.includes(headers.origin)
      : /^(cross|same)-site$/.test(String(headers["sec-fetch-site"]));
    if (!foreign) return;
    const message =
      "This request came from another site: behind a proxy, start the console with --public-url.";
    throw new RigdeckError("wrong-origin", message);
  }

  /** The `Set-Cookie` header that signs a browser in. Fails with `unauthorized`. */
  signIn(request: IncomingMessage, token: string): string {
    const secret = this.tokens.signIn(token);
    if (!secret)
      throw new RigdeckError("unauthorized", `This token is wrong or has expired: ${HOW_TO_GET_ONE}.`);
    return this.cookie(request, secret, BROWSER_LIFETIME_MS / 1000);
  }

  /** Ends the browser's credential, and gives the `Set-Cookie` header that removes it. */
  signOut(request: IncomingMessage): string {
    this.tokens.signOut(this.cookieOf(request));
    return this.cookie(request, "", 0);
  }

  private cookieOf(request: IncomingMessage): string {
    return parse(request.headers.cookie ?? "")[this.cookieName] ?? "";
  }

  private cookie(request: IncomingMessage, value: string, maxAge: number): string {
    const secure = this.originOf(request).startsWith("https:");
    // Lax, so that a link to a session in an email opens signed in.
    return serialize(this.cookieName, value, { httpOnly: true, sameSite: "lax", path: "/", maxAge, secure });
  }
}
