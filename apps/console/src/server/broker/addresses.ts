import { RigdeckError } from "@rigdeck/protocol";

export const isLoopback = (host: string) => /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);
const isEverywhere = (host: string) => host === "0.0.0.0" || host === "::";

/** How this computer reaches a server of its own that listens on `host`, as written in a URL. */
export function ownAuthority(host: string, port: number): string {
  if (isEverywhere(host)) return `127.0.0.1:${port}`;
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Reads `--broker`: one address, or a cluster's with commas between. Fails with `bad-value`. */
export function parseBrokerUrls(text: string): string[] {
  return text.split(",").map((part) => {
    const address = part.includes("://") ? part.trim() : `nats://${part.trim()}`;
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (url?.username || url?.password) {
      const message =
        "--broker takes no user or password, because each rig gets its own from the console: include broker/access.conf from the data folder in that broker's configuration.";
      throw new RigdeckError("bad-value", message);
    }
    if (url?.hostname && /^(nats|tls):$/.test(url.protocol)) {
      return `${url.protocol}//${url.hostname}:${url.port || 4222}`;
    }
    throw new RigdeckError("bad-value", "--broker must be an address like nats://lab-server:4222.");
  });
}

/** A broker on the console's own computer is, for a rig, at whatever name the rig reached the console by. */
export function asSeenFrom(consoleHost: string, brokerUrl: string): string {
  const url = new URL(brokerUrl);
  if (isLoopback(url.hostname) && !isLoopback(consoleHost)) url.hostname = consoleHost;
  return url.href;
}
