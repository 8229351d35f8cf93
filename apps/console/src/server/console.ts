import { existsSync } from "node:fs";
import { join } from "node:path";
import { openAccess } from "./access/access.ts";
import type { Caller } from "./access/roles.ts";
import { Tokens } from "./access/tokens.ts";
import { Audit } from "./audit/audit.ts";
import { isLoopback, ownAuthority, parseBrokerUrls } from "./broker/addresses.ts";
import { type BrokerChoice, openBroker } from "./broker/broker.ts";
import { Cleanups } from "./cleanups.ts";
import { listen } from "./http/listen.ts";
import { serve } from "./http/serve.ts";
import { openLab } from "./lab.ts";
import type { Log } from "./log.ts";
import { welcomeUrl } from "./people/people.ts";
import { SIGN_IN_PATH } from "./people/sign-in.ts";
import { Registry } from "./rigs/registry.ts";
import { parseZone } from "./schedules/lab-zone.ts";
import { CATALOG_FILE, lockDataFolder, prepareDataFolder } from "./storage/data-folder.ts";
import { openDatabase } from "./storage/database.ts";
import { loadLabState } from "./storage/lab-state.ts";

interface Folders {
  dataFolder: string;
  /** Holds `pages`, `migrations` and perhaps `vendor`, as the build leaves them. */
  assetsFolder: string;
}

export interface ConsoleOptions extends Folders {
  /** The address that the console and its own broker listen on. */
  host: string;
  /** 0 takes a free one. */
  port: number;
  /** The origin by which browsers and rigs reach the console, where that is not what they send as `Host`. */
  publicUrl?: string;
  /** By default the one remembered in the data folder, or at first a free one. */
  brokerPort?: number;
  /** The address of a broker that someone else runs, or several with commas between. */
  broker?: string;
  /** The `nats-server` to run instead of the one that came with Rigdeck. */
  brokerBinary?: string;
  /** Sets the lab's time zone, like `Europe/Berlin`, which is then remembered. */
  timezone?: string;
  log: Log;
}

export type RunningConsole = Awaited<ReturnType<typeof open>>;

const openCatalog = ({ dataFolder, assetsFolder }: Folders) =>
  openDatabase(join(dataFolder, CATALOG_FILE), join(assetsFolder, "migrations"));

function brokerChoice({
  broker,
  host,
  brokerPort,
  brokerBinary,
  assetsFolder,
}: ConsoleOptions): BrokerChoice {
  if (broker !== undefined) return { kind: "outside", urls: parseBrokerUrls(broker) };
  return {
    kind: "own",
    host,
    port: brokerPort,
    binary: brokerBinary,
    vendorFolder: join(assetsFolder, "vendor"),
  };
}

async function open(options: ConsoleOptions, cleanups: Cleanups) {
  const { host, assetsFolder, publicUrl, log } = options;
  const choice = brokerChoice(options);
  const zone = options.timezone === undefined ? undefined : parseZone(options.timezone);
  // The port comes first, so that a start that fails on it has written nothing.
  const { server, port } = await listen(host, options.port);
  cleanups.add(() => server.close().closeAllConnections());

  const dataFolder = prepareDataFolder(options.dataFolder);
  cleanups.add(lockDataFolder(dataFolder));
  const state = loadLabState(dataFolder);
  const db = openCatalog({ dataFolder, assetsFolder });
  cleanups.add(() => db.$client.close());
  const registry = new Registry(db);

  const broker = await openBroker(choice, { dataFolder, state, registry, cleanups, log });
  const lab = await openLab(db, broker.nats, registry, log);
  cleanups.add(lab.close);
  if (zone) lab.zone.set(zone);

  const access = openAccess({ db, registry, state, publicUrl, log });
  const { tokens, people } = access;
  cleanups.add(serve(server, { ...access, lab, broker, pagesFolder: join(assetsFolder, "pages"), log }));
  if (!isLoopback(host))
    log(`Listening on ${host} without encryption: use this only on a network that you trust.`);

  const url = `http://${ownAuthority(host, port)}`;
  return {
    url,
    brokerUrls: broker.urls,
    /** A new token for scripts. */
    createToken: (caller: Caller) => tokens.createForApi(caller),
    /** A new link that signs browsers in, good for a day. */
    createSignInUrl: (caller: Caller) =>
      `${publicUrl ?? url}${SIGN_IN_PATH}?token=${tokens.createForLink(caller)}`,
    /** While no admin has a password: a new link that makes one, good once and for a day. */
    createFirstAdminUrl() {
      const token = people.createFirstLink();
      return token && welcomeUrl(publicUrl ?? url, token);
    },
    close: () => cleanups.run(),
  };
}

/** Starts the console with its catalog and its broker. If that fails, nothing is left running. */
export async function startConsole(options: ConsoleOptions): Promise<RunningConsole> {
  const cleanups = new Cleanups();
  try {
    return await open(options, cleanups);
  } catch (error) {
    await cleanups.run();
    throw error;
  }
}

/**
 * Makes an API token in a console's data folder, whether or not that console runs.
 * `isNewLab` says that the folder held no catalog, which may mean that its name was mistyped.
 */
export function createToken(
  folders: Folders & { log: Log },
  caller: Caller,
  expiresUtcMs?: number,
): { token: string; isNewLab: boolean } {
  const dataFolder = prepareDataFolder(folders.dataFolder);
  const isNewLab = !existsSync(join(dataFolder, CATALOG_FILE));
  const db = openCatalog({ ...folders, dataFolder });
  try {
    const token = new Tokens(db).createForApi(caller, { expiresUtcMs });
    new Audit(db, folders.log).note({
      action: "tokens.create",
      caller: { name: "command line" },
      detail: caller,
    });
    return { token, isNewLab };
  } finally {
    db.$client.close();
  }
}
