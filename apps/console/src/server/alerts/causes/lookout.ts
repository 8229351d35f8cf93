import type { Fleet } from "../../rigs/fleet.ts";
import type { Database } from "../../storage/database.ts";
import type { Alerts } from "../alerts.ts";
import { BrokerProbe } from "./broker-probe.ts";
import { Conditions, type Finding } from "./conditions.ts";
import { offlineCondition, statusConditions } from "./rig-conditions.ts";
import { lookAtRuns, type RunOutlook, type RunSource } from "./run-conditions.ts";
import { SessionWatch } from "./session-watch.ts";

/** Working out the runs costs more than reading the statuses, and they change slowly. */
const LOOKS_PER_OUTLOOK = 10;

const BROKER_DOWN: Finding = {
  cause: "broker-down",
  level: "fault",
  graceSeconds: 20,
  title: "The console has lost its broker",
  message:
    "No rig can be seen or controlled. Rigs go on recording and keep their schedules: see the console's log.",
};

export interface LookoutParts {
  db: Database;
  alerts: Alerts;
  fleet: Pick<Fleet, "all" | "find">;
  schedules: RunSource;
  /** Settles when the broker has answered. */
  pingBroker(): Promise<unknown>;
  now(): number;
  timeZone(): string;
}

/** Looks the lab over for conditions. To be called once a second. */
export class Lookout {
  private readonly conditions: Conditions;
  private readonly broker: BrokerProbe;
  private readonly sessions = new Map<string, SessionWatch>();
  private outlook: RunOutlook = { findings: [], near: new Map() };
  private looks = 0;

  constructor(private readonly parts: LookoutParts) {
    this.conditions = new Conditions(parts.alerts);
    this.broker = new BrokerProbe(parts.pingBroker);
  }

  look(): void {
    const { fleet, schedules, now, timeZone } = this.parts;
    if (!this.broker.look()) {
      // Without the broker nothing is known of any rig, good or bad.
      this.conditions.look([BROKER_DOWN], () => false);
      return;
    }
    if (this.looks++ % LOOKS_PER_OUTLOOK === 0) this.outlook = lookAtRuns(schedules, now(), timeZone());
    const ofRigs = fleet.all().flatMap((rig) => {
      const { name, online, status, lastSeenUtcMs } = rig;
      if (!online || !status) return offlineCondition(rig, this.outlook.near.get(name), timeZone());
      return [...statusConditions(status, lastSeenUtcMs ?? now()), ...this.sessionWatch(name).look(status)];
    });
    this.conditions.look(
      [...ofRigs, ...this.outlook.findings],
      ({ rig }) => fleet.find(rig ?? "")?.online ?? true,
    );
  }

  private sessionWatch(rig: string): SessionWatch {
    const watch = this.sessions.get(rig) ?? new SessionWatch(this.parts.db, rig);
    this.sessions.set(rig, watch);
    return watch;
  }
}
