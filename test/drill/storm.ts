import { setTimeout as sleep } from "node:timers/promises";
import type { Lab } from "../support/lab.ts";
import type { PlannedRun } from "./checker/evidence.ts";
import { DrillRig } from "./drill-rig.ts";
import {
  BOARD_FAULTS,
  COMPUTER_FAULTS,
  type Fault,
  OUTSIDE_FAULTS,
  planFaults,
  seededRandom,
} from "./fault-plan.ts";
import { gatherWhenCalm } from "./gather.ts";
import { openNetwork } from "./network.ts";
import { outsideFaults } from "./outside-faults.ts";

/** Short runs put faults on starts and ends; long ones go through many faults and past the split of a file. */
const CAST = [
  { name: "witness", runSeconds: 10, hasSpareDisk: false, isStruck: false },
  { name: "short-runs", runSeconds: 4, hasSpareDisk: false, isStruck: true },
  { name: "spare-disk", runSeconds: 17, hasSpareDisk: true, isStruck: true },
  { name: "long-runs", runSeconds: 70, hasSpareDisk: false, isStruck: true },
];
const PAUSE_SECONDS = 2;
/** For the agents to start again and fetch their plans, beside twice the time that their first start took. */
const LEAD_MS = 1000;

async function scheduleRuns(lab: Lab, role: (typeof CAST)[number], startUtcMs: number, stormSeconds: number) {
  const seconds = Math.min(role.runSeconds, Math.ceil(stormSeconds));
  const everySeconds = seconds + PAUSE_SECONDS;
  const count = Math.max(1, Math.round(stormSeconds / everySeconds));
  const runs = Array.from({ length: count }, (_, index): PlannedRun => {
    return { rig: role.name, startUtcMs: startUtcMs + 1000 * everySeconds * index, seconds };
  });
  await lab.api.schedules.save.mutate({
    rigs: [role.name],
    at: new Date(startUtcMs).toISOString(),
    durationSeconds: seconds,
    everySeconds,
    until: new Date(runs.at(-1)!.startUtcMs + 1000).toISOString(),
  });
  return runs;
}

async function play<Each extends Fault>(
  faults: Each[],
  startUtcMs: number,
  strike: (fault: Each, later: Each[]) => () => unknown,
  onFault: (fault: Fault) => void,
) {
  for (const [index, fault] of faults.entries()) {
    await sleep(startUtcMs + 1000 * fault.atSeconds - Date.now());
    const end = strike(fault, faults.slice(index + 1));
    onFault(fault);
    await sleep(1000 * fault.forSeconds);
    await end();
  }
}

/**
 * Four rigs record on schedules while at least `count` faults strike: on three of the rigs, and around all four.
 * Gives what the checker needs, once every run is over and the lab is calm.
 */
export async function runStorm(
  lab: Lab,
  seed: number,
  count: number,
  onFault: (fault: Fault) => void = () => {},
) {
  const random = seededRandom(seed);
  const each = Math.ceil(count / 4);
  const outsidePlan = planFaults(OUTSIDE_FAULTS, each, random);
  const plans = CAST.map(({ isStruck }) =>
    planFaults([...BOARD_FAULTS, ...COMPUTER_FAULTS], isStruck ? each : 0, random),
  );
  const stormSeconds = Math.max(...[outsidePlan, ...plans].flat().map((f) => f.atSeconds + f.forSeconds));

  const network = await openNetwork(lab.brokerUrls[0]!);
  const rigs = CAST.map((role) => new DrillRig(lab, role));
  const names = CAST.map(({ name }) => name);
  const outside = outsideFaults(lab, network, names);
  try {
    const joiningFromMs = Date.now();
    await Promise.all(rigs.map((rig) => rig.join(network.url)));
    const leadMs = LEAD_MS + 2 * (Date.now() - joiningFromMs);
    const startUtcMs = 1000 * Math.ceil((Date.now() + leadMs) / 1000);
    const runs = await Promise.all(CAST.map((role) => scheduleRuns(lab, role, startUtcMs, stormSeconds)));
    for (const [index, rig] of rigs.entries()) rig.start(plans[index]!, (Date.now() - startUtcMs) / 1000);

    await Promise.all([
      play(outsidePlan, startUtcMs, outside.strike, onFault),
      ...rigs.map((rig, index) => play(plans[index]!, startUtcMs, rig.strike.bind(rig), onFault)),
    ]);
    for (const rig of rigs) rig.setClockRight();
    const witnesses = CAST.filter(({ isStruck }) => !isStruck).map(({ name }) => name);
    return await gatherWhenCalm(lab, rigs, runs.flat(), witnesses);
  } finally {
    outside.close();
    network.close();
    await Promise.all(rigs.map((rig) => rig.end("SIGKILL")));
  }
}
