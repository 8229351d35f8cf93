import { existsSync } from "node:fs";
import { join } from "node:path";
import { openAccess } from "./access/access.ts";
import type { Caller } from "./access/roles.ts";
import { Tokens } from "./access/tokens.ts";
import { Audit } from "./audit/audit.ts";
import { openBroker } from "./broker/broker.ts";
import { Cleanups } from "./cleanups.ts";
import { listen, showCertificates } from "./http/listen.ts";
import { serve } from "./http/serve.ts";
import { openLab } from "./lab.ts";
import type { Log } from "./log.ts";
import { type NetworkOptions, planNetwork } from "./network.ts";
import { welcomeUrl } from "./people/people.ts";
import { SIGN_IN_PATH } from "./people/sign-in.ts";
import { Registry } from "./rigs/registry.ts";
import { parseZone } from "./schedules/lab-zone.ts";
import { CATALOG_FILE, lockDataFolder, prepareDataFolder } from "./storage/data-folder.ts";
import { openDatabase } from "./storage/database.ts";
import { loadLabState } from "./storage/lab-state.ts";
import { Certificates } from "./tls/certificates.ts";

interface Folders {
  dataFolder: string;
  /** Holds `pages`, `migrations` and perhaps `vendor`, as the build leaves them. */
  assetsFolder: string;
}

export interface ConsoleOptions extends Folders, NetworkOptions {
  /** Sets the lab's time zone, like `Europe/Berlin`, which is then remembered. */
  timezone?: string;
  log: Log;
}

export type RunningConsole = Awaited<ReturnType<typeof open>>;

const openCatalog = ({ dataFolder, assetsFolder }: Folders) =>
  openDatabase(join(dataFolder, CATALOG_FILE), join(assetsFolder, "migrations"));

async function open(options: ConsoleOptions, cleanups: Cleanups) {
  const { host, assetsFolder, publicUrl, log } = options;
  const network = planNetwork(options, assetsFolder);
  const zone = options.timezone === undefined ? undefined : parseZone(options.timezone);
  // The port comes first, so that a start that fails on it has written nothing.
  const { server, port } = await listen(host, options.port, network.secure);
  cleanups.add(() => server.close().closeAllConnections());

  const dataFolder = prepareDataFolder(options.dataFolder);
  cleanups.add(lockDataFolder(dataFolder));
  const state = loadLabState(dataFolder);
  const encrypts = network.secure || network.broker.secure;
  const certificates = encrypts
    ? await Certificates.open({ dataFolder, publicUrl, given: network.given, log })
    : undefined;
  cleanups.add(() => certificates?.close());
  if (certificates) showCertificates(server, certificates);
  const fingerprint = network.pinned ? certificates?.authority.fingerprint : undefined;
  const db = openCatalog({ dataFolder, assetsFolder });
  cleanups.add(() => db.$client.close());
  const registry = new Registry(db, fingerprint);

  const broker = await openBroker(network.broker, {
    dataFolder,
    state,
    certificates,
    registry,
    cleanups,
    log,
  });
  const lab = await openLab(db, broker.nats, registry, log, dataFolder);
  cleanups.add(lab.close);
  if (zone) lab.zone.set(zone);

  const access = openAccess({ db, registry, state, publicUrl, behindProxy: options.behindProxy, log });
  const { tokens, people } = access;
  cleanups.add(serve(server, { ...access, lab, broker, pagesFolder: join(assetsFolder, "pages"), log }));
  for (const warning of network.warnings) log(warning);

  const { url, outerUrl } = network.urlsAt(port);
  return {
    url,
    /** As people on other computers know it. */
    outerUrl,
    /** Of the authority that join tokens pin, if they do. */
    fingerprint,
    brokerUrls: broker.urls,
    /** A new token for scripts. */
    createToken: (caller: Caller) => tokens.createForApi(caller),
    /** A new link that signs browsers in, good for a day. */
    createSignInUrl: (caller: Caller) => `${outerUrl}${SIGN_IN_PATH}?token=${tokens.createForLink(caller)}`,
    /** While no admin has a password: a new link that makes one, good once and for a day. */
    createFirstAdminUrl() {
      const token = people.createFirstLink();
      return token && welcomeUrl(outerUrl, token);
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
