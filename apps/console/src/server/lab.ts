import { dirname, join } from "node:path";
import type { NatsConnection } from "@nats-io/transport-node";
import { rigOfSubject, subjects } from "@rigdeck/protocol";
import { Alerts } from "./alerts/alerts.ts";
import { NightWatch } from "./alerts/night-watch.ts";
import { Archive } from "./archive/archive.ts";
import { Backups } from "./backups/backups.ts";
import { Catalog } from "./catalog/catalog.ts";
import { Descriptions } from "./catalog/descriptions.ts";
import { Ingest } from "./catalog/ingest.ts";
import { ExportJobs } from "./exports/export-jobs.ts";
import { RigFiles } from "./fetch/folders.ts";
import { Indexer } from "./indexing/indexer.ts";
import { ScanThread, scansOnRig } from "./indexing/scan-sources.ts";
import { Leases } from "./live/leases.ts";
import type { Log } from "./log.ts";
import { Presets } from "./presets/presets.ts";
import { Commander } from "./rigs/commander.ts";
import { Details } from "./rigs/details.ts";
import { Doorkeeper } from "./rigs/doorkeeper.ts";
import { Fleet } from "./rigs/fleet.ts";
import type { Registry } from "./rigs/registry.ts";
import { tellTime } from "./rigs/tell-time.ts";
import { LabZone } from "./schedules/lab-zone.ts";
import { Outlooks } from "./schedules/outlooks.ts";
import { Publisher } from "./schedules/publisher.ts";
import { Schedules } from "./schedules/schedules.ts";
import { Signals } from "./signals/signals.ts";
import type { Database } from "./storage/database.ts";
import { TriggerRoutes } from "./triggers/routes.ts";

export type Lab = Awaited<ReturnType<typeof openLab>>;

/** Wires up the parts that procedures, routes and sockets work on. */
export async function openLab(
  db: Database,
  nats: NatsConnection,
  registry: Registry,
  log: Log,
  dataFolder: string,
) {
  const fleet = new Fleet(registry, log);
  const commander = new Commander(nats, fleet);
  const details = new Details(registry, fleet, commander, log);
  const presets = new Presets(db, details);
  const catalog = new Catalog(db);
  const descriptions = new Descriptions(db);
  const rigFiles = new RigFiles(commander);
  const scanThread = new ScanThread();
  const sourceOf = (rig: string | null) =>
    rig ? scansOnRig(commander, rig) : scanThread.scan.bind(scanThread);
  const indexer = new Indexer({ db, descriptions, sourceOf, now: Date.now, log });
  const overviewsFolder = join(dirname(db.$client.name), "overviews");
  const signals = new Signals({ db, fleet, catalog, commander, overviewsFolder, log });
  const alerts = new Alerts(db);
  const triggers = new TriggerRoutes({ db, catalog, fleet, commander, alerts });
  const ingest = new Ingest(nats, catalog, fleet, log);
  const leases = new Leases(nats, fleet, commander);
  const zone = new LabZone(db);
  const schedules = new Schedules({ db, zone, fleet, details, presets, catalog, now: Date.now });
  const publisher = new Publisher(nats, schedules, fleet, log);
  const time = tellTime(nats);
  const doorkeeper = new Doorkeeper({ nats, fleet, alerts, log });
  const lookout = { now: Date.now, timeZone: () => zone.name, pingBroker: () => nats.rtt() };
  const nightWatch = new NightWatch({ db, alerts, fleet, schedules, log, ...lookout });
  const keeping = { db, fleet, rigFiles, descriptions, alerts, dataFolder, now: Date.now, log };
  const archive = new Archive({ ...keeping, catalog, commander, indexer });
  const backups = new Backups(keeping);
  const exports = new ExportJobs({ ...keeping, zone });
  const statuses = nats.subscribe(subjects.status("*"), {
    callback: (error, message) => {
      if (!error) fleet.hear(rigOfSubject(message.subject), message.string());
    },
  });

  function close() {
    statuses.unsubscribe();
    publisher.close();
    time.unsubscribe();
    doorkeeper.close();
    ingest.close();
    exports.close();
    backups.close();
    archive.close();
    indexer.close();
    scanThread.close();
    signals.close();
    triggers.close();
    fleet.close();
    return nightWatch.close();
  }

  await ingest.start().catch((error: unknown) => {
    close();
    throw error;
  });
  await publisher.start();
  nightWatch.start();
  return {
    db,
    nats,
    registry,
    fleet,
    commander,
    details,
    presets,
    catalog,
    descriptions,
    indexer,
    rigFiles,
    archive,
    backups,
    exports,
    signals,
    overviewsFolder,
    alerts,
    nightWatch,
    triggers,
    zone,
    schedules,
    outlooks: new Outlooks(schedules),
    leases,
    close,
  };
}
