import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { RigdeckError } from "@rigdeck/protocol";

const isEncrypted = ({ socket }: IncomingMessage) => "encrypted" in socket;

/** The console's address by this request's own headers. A sender that lies in them misleads only itself. */
export function originAsked(request: IncomingMessage): string {
  const { host, "x-forwarded-proto": forwarded } = request.headers;
  return `${isEncrypted(request) || /^https\b/i.test(String(forwarded)) ? "https" : "http"}://${host}`;
}

/** The sender's IP address. Of `X-Forwarded-For`, only the last entry is the proxy's own word. */
export function addressOf(request: IncomingMessage, behindProxy = false): string {
  const forwarded = String(request.headers["x-forwarded-for"]).split(",").at(-1)!.trim();
  const address = behindProxy && isIP(forwarded) ? forwarded : (request.socket.remoteAddress ?? "");
  return address.replace(/^::ffff:/, "");
}

/** Refuses what a page of another site makes a browser send. Another port or scheme counts as another site. */
export function checkOrigin(request: IncomingMessage, publicUrl?: string): void {
  const { origin, host, "sec-fetch-site": site } = request.headers;
  // A proxy that ends TLS need not say so, but a page that came unencrypted never passes for one that did not.
  const own = publicUrl?.startsWith("https:")
    ? [publicUrl, `https://${host}`]
    : [publicUrl, `https://${host}`, originAsked(request)];
  if (origin ? own.includes(origin) : !/^(cross|same)-site$/.test(String(site))) return;
  const advice = publicUrl
    ? `open ${publicUrl}`
    : "behind a proxy, start the console with --behind-proxy and --public-url";
  throw new RigdeckError("wrong-origin", `This request came from another site: ${advice}.`);
}
