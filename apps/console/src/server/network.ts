import { hostname } from "node:os";
import { join } from "node:path";
import { RigdeckError } from "@rigdeck/protocol";
import { hostOf, isEverywhere, isLoopback, ownAuthority, parseBrokerUrls } from "./broker/addresses.ts";
import type { BrokerChoice } from "./broker/broker.ts";
import { readCertificate } from "./tls/given-certificate.ts";

export interface NetworkOptions {
  /** The address that the console listens on. */
  host: string;
  /** 0 takes a free one. */
  port: number;
  /** The origin by which browsers and rigs reach the console, where that is not what they send as `Host`. */
  publicUrl?: string;
  /** Encrypts on loopback and behind a proxy too. Anywhere else it always is. */
  tls?: boolean;
  /** Files of the lab's own certificate, to be shown instead of one that the console makes. */
  tlsCert?: string;
  tlsKey?: string;
  /** A reverse proxy ends TLS at `publicUrl`. */
  behindProxy?: boolean;
  /** The address that its own broker listens on. Default: `host`. */
  brokerHost?: string;
  /** By default the one remembered in the data folder, or at first a free one. */
  brokerPort?: number;
  /** The address of a broker that someone else runs, or several with commas between. */
  broker?: string;
  /** Likewise, by which rigs reach the broker, where that differs. */
  publicBroker?: string;
  /** The `nats-server` to run instead of the one that came with Rigdeck. */
  brokerBinary?: string;
}

const refusal = (message: string) => new RigdeckError("bad-value", message);

function chooseBroker(options: NetworkOptions, assetsFolder: string): BrokerChoice {
  const { broker, publicBroker, brokerHost: host = options.host, brokerPort: port } = options;
  const publicUrls =
    publicBroker === undefined ? undefined : parseBrokerUrls(publicBroker, "--public-broker");
  if (broker !== undefined) {
    const urls = parseBrokerUrls(broker);
    return { kind: "outside", urls, publicUrls, secure: urls.some((url) => url.startsWith("tls:")) };
  }
  const secure = Boolean(options.tls || options.tlsCert) || !isLoopback(host);
  const program = { binary: options.brokerBinary, vendorFolder: join(assetsFolder, "vendor") };
  return { kind: "own", host, port, publicUrls, secure, ...program };
}

function warningsOn({ host, publicUrl }: NetworkOptions, secure: boolean, broker: BrokerChoice): string[] {
  const isShutIn = broker.kind === "own" && isLoopback(broker.host) && !broker.publicUrls;
  const warnings = [
    !secure &&
      !isLoopback(host) &&
      `The console speaks plain HTTP on ${host}: let only the proxy reach that port, or add --tls.`,
    isShutIn &&
      publicUrl &&
      !isLoopback(hostOf(publicUrl)) &&
      "Rigs on other computers cannot reach the broker: add --broker-host 0.0.0.0.",
  ];
  return warnings.filter((warning) => typeof warning === "string");
}

/** What listens where, and what is encrypted. It writes nothing. Fails with `bad-value`. */
export function planNetwork(options: NetworkOptions, assetsFolder: string) {
  const { host, publicUrl, behindProxy, tlsCert, tlsKey } = options;
  if (tlsKey && !tlsCert) throw refusal("--tls-key needs the certificate's file too: add --tls-cert.");
  if (behindProxy && !publicUrl?.startsWith("https:"))
    throw refusal("--behind-proxy needs the proxy's https:// address: give it with --public-url.");
  const secure = Boolean(options.tls || tlsCert) || !(isLoopback(host) || behindProxy);
  if (secure && publicUrl?.startsWith("http:"))
    throw refusal("--public-url must begin with https://, because the console encrypts here.");
  const given = tlsCert ? { certificate: tlsCert, key: tlsKey ?? tlsCert } : undefined;
  if (given) readCertificate(given);

  const broker = chooseBroker(options, assetsFolder);
  const scheme = secure ? "https" : "http";
  return {
    secure,
    /** Whether rigs meet the console's own certificate, and not a proxy's. */
    pinned: secure && !behindProxy,
    given,
    broker,
    warnings: warningsOn(options, secure, broker),
    /** For programs on this computer, and for people on others. */
    urlsAt: (port: number) => ({
      url: `${scheme}://${ownAuthority(host, port)}`,
      outerUrl: publicUrl ?? `${scheme}://${ownAuthority(isEverywhere(host) ? hostname() : host, port)}`,
    }),
  };
}
