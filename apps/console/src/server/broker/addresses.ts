import { RigdeckError } from "@rigdeck/protocol";

export const isLoopback = (host: string) => /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);
export const isEverywhere = (host: string) => host === "0.0.0.0" || host === "::";

/** As sockets and certificates write it: an IPv6 address has no brackets. */
export const hostOf = (url: string) => new URL(url).hostname.replace(/^\[|\]$/g, "");

/** How this computer reaches a server of its own that listens on `host`, as written in a URL. */
export function ownAuthority(host: string, port: number): string {
  if (isEverywhere(host)) return `127.0.0.1:${port}`;
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Reads a flag with one address, or a cluster's with commas between. Fails with `bad-value`. */
export function parseBrokerUrls(text: string, flag = "--broker"): string[] {
  const parts = text.trim().split(/\s*[,;]\s*|\s+/);
  return parts
    .filter((part, index) => part || index === 0)
    .map((part) => {
      const address = part.includes("://") ? part : `nats://${part}`;
      const url = URL.canParse(address) ? new URL(address) : undefined;
      if (url?.username || url?.password) {
        const message = `${flag} takes no user or password, because each rig gets its own from the console: configure that broker with "rigdeck broker-config".`;
        throw new RigdeckError("bad-value", message);
      }
      if (url?.hostname && /^(nats|tls):$/.test(url.protocol)) {
        return `${url.protocol}//${url.hostname}:${url.port || 4222}`;
      }
      throw new RigdeckError("bad-value", `${flag} must be an address like tls://lab-server:4222.`);
    });
}

/** A broker on the console's own computer is, for a rig, at whatever name the rig reached the console by. */
export function asSeenFrom(consoleHost: string, brokerUrl: string): string {
  const url = new URL(brokerUrl);
  if (isLoopback(url.hostname) && !isLoopback(consoleHost)) url.hostname = consoleHost;
  return url.href;
}
