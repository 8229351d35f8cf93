// What an admin does to a rig after adding it.
import { RigdeckError, sessionOf } from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Broker } from "../broker/broker.ts";
import { copies } from "../catalog/tables.ts";
import { folders } from "../indexing/tables.ts";
import type { Lab } from "../lab.ts";
import { sentPlans } from "../schedules/tables.ts";
import { offlineError } from "./commander.ts";

/** A run's id follows from its rig's name, so the rig must have its new plan before the next one starts. */
const CLEAR_AHEAD_MS = 120_000;

interface Parts {
  lab: Lab;
  broker: Broker;
}

const schedulesOf = ({ schedules }: Lab, rig: string) =>
  schedules.book.active().filter(({ rigs }) => rigs.includes(rig));

function checkCanFollow({ fleet, schedules, nats }: Lab, name: string): void {
  const rig = fleet.get(name);
  if (!nats.info?.auth_required) {
    const message = `The broker asks for no credential, so ${name} cannot be made to sign in under another name: protect the broker first.`;
    throw new RigdeckError("open-broker", message);
  }
  if (!rig.online || !rig.status) throw offlineError(rig);
  const runs = schedules.runsBetween(Date.now(), Date.now() + CLEAR_AHEAD_MS, name);
  if (sessionOf(rig.status.state) || runs.some(({ skipped }) => !skipped))
    throw new RigdeckError("busy", `${name} is in a session, or has one due: rename it afterwards.`);
}

/**
 * The rig keeps its secret, is cut off once, and learns its name when it asks the console the way. Its schedules,
 * routes, preset and files go with it. Past sessions and events keep the name that stands in their folders.
 */
export async function renameRig({ lab, broker }: Parts, from: string, to: string): Promise<void> {
  const { db, registry, fleet, schedules } = lab;
  fleet.get(from);
  if (registry.hasJoined(from)) checkCanFollow(lab, from);
  const renamed = (rigs: string[]) => rigs.map((rig) => (rig === from ? to : rig));
  registry.rename(from, to, () => {
    for (const table of [copies, folders, sentPlans])
      db.update(table).set({ rig: to }).where(eq(table.rig, from)).run();
    for (const schedule of schedulesOf(lab, from)) {
      const changes = schedule.changes.map((each) => ({ ...each, skippedRigs: renamed(each.skippedRigs) }));
      schedules.store({
        ...schedule,
        rigs: renamed(schedule.rigs),
        changes,
        revision: schedule.revision + 1,
      });
    }
  });
  await broker.disconnect(from);
}

/** Ends the rig's secret, its join token and its connection. It goes on recording by itself. */
export async function revokeRig({ lab, broker }: Parts, name: string): Promise<void> {
  lab.registry.revoke(lab.fleet.get(name).name);
  await broker.disconnect(name);
}

/** Takes a rig without a credential off the lab's list, with its trigger routes. Its sessions stay. */
export function removeRig(lab: Lab, name: string): void {
  lab.fleet.get(name);
  if (lab.registry.hasJoined(name))
    throw new RigdeckError("rig-joined", `${name} still has its credential: revoke that first.`);
  const [schedule] = schedulesOf(lab, name);
  if (schedule) {
    const message = `${name} is in the schedule "${schedule.orders.name}": take it out of that, or cancel it, first.`;
    throw new RigdeckError("rig-scheduled", message);
  }
  lab.registry.remove(name);
}
