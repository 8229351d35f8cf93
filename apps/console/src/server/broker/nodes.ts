import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { codeOf, RigdeckError } from "@rigdeck/protocol";
import { prepareDataFolder } from "../storage/data-folder.ts";
import { loadLabState } from "../storage/lab-state.ts";
import { Authority } from "../tls/authority.ts";
import { hostOf, isLoopback, parseBrokerUrls } from "./addresses.ts";
import { PINNED_FILE, shownFrom, writeBrokerConfig } from "./config.ts";
import { CLUSTER_SIZE } from "./replicas.ts";

/** With NATS's usual 4222 for clients, these give its usual 6222 and 8222. */
const PEER_PORT_OFFSET = 2000;
const HEALTH_PORT_OFFSET = 4000;
const AUTHORITY_FILE = "authority.crt";

const portOf = (url: string) => Number(new URL(url).port);
const listenAt = (url: string, offset = 0) =>
  `listen: "${isLoopback(hostOf(url)) ? new URL(url).hostname : "0.0.0.0"}:${portOf(url) + offset}"`;

function parseNodes(text: string): string[] {
  const urls = parseBrokerUrls(text, "--nodes").map((url) => url.replace(/^nats:/, "tls:").toLowerCase());
  const refuse = (rule: string) => new RigdeckError("bad-value", `--nodes ${rule}.`);
  if (new Set(urls).size < urls.length) throw refuse("names one broker twice");
  if (urls.length > 1 && urls.length < CLUSTER_SIZE)
    throw refuse("must name one broker, or three or more: two stop when either does");
  if (urls.some((url) => !/^[\w.:-]+$/.test(hostOf(url))))
    throw refuse("takes host names and addresses only");
  if (urls.some((url) => portOf(url) < 1 || portOf(url) + HEALTH_PORT_OFFSET > 65_535))
    throw refuse(`takes ports from 1 to ${65_535 - HEALTH_PORT_OFFSET}`);
  return urls;
}

function clusterLines(url: string, urls: string[]): string[] {
  const routes = urls.map((peer) => `nats://${new URL(peer).hostname}:${portOf(peer) + PEER_PORT_OFFSET}`);
  return [
    "cluster {",
    "  name: rigdeck",
    `  ${listenAt(url, PEER_PORT_OFFSET)}`,
    `  routes: ${JSON.stringify(routes)}`,
    "  # Each end checks the other's certificate, which only the lab's console can issue.",
    `  tls { ${shownFrom(PINNED_FILE)}, ca_file: "${AUTHORITY_FILE}", timeout: 5 }`,
    "  # A broker whose computer loses power closes no connection.",
    '  ping_interval: "1s", ping_max: 2',
    "  no_advertise: true",
    "}",
  ];
}

/**
 * Writes a folder for each broker that runs apart from the console: `node-1` and so on, in `outFolder`.
 * `nodes` names them as they reach each other. Fails with `bad-value` or `folder-not-writable`.
 */
export async function configureNodes(options: { dataFolder: string; outFolder: string; nodes: string }) {
  const urls = parseNodes(options.nodes);
  const dataFolder = prepareDataFolder(options.dataFolder);
  const state = loadLabState(dataFolder);
  const authority = await Authority.open(dataFolder);
  const certificates = { pinned: await authority.forCluster([...new Set(urls.map(hostOf))]) };
  const isCluster = urls.length > 1;
  return urls.map((url, index) => {
    const name = `node-${index + 1}`;
    const folder = resolve(options.outFolder, name);
    const moreLines = [
      `server_name: ${name}`,
      listenAt(url),
      `http: "127.0.0.1:${portOf(url) + HEALTH_PORT_OFFSET}"`,
      ...(isCluster ? clusterLines(url, urls) : []),
    ];
    try {
      // A cluster cannot take over a lone broker's store.
      writeBrokerConfig(folder, { state, store: isCluster ? "cluster" : "alone", certificates, moreLines });
      writeFileSync(join(folder, AUTHORITY_FILE), authority.certificate);
    } catch (cause) {
      const message = `The folder ${folder} cannot be written (${codeOf(cause)}): choose another with --out.`;
      throw new RigdeckError("folder-not-writable", message, { cause });
    }
    return { url, folder };
  });
}
