// How punctual a rig is with no console, and what a kill costs it. Real processes, 64 channels at 30 kS/s.
import { setTimeout as sleep } from "node:timers/promises";
import { checkCounter, rhdFilesIn, samplesInNeo } from "../support/counter.ts";
import { startLab } from "../support/lab.ts";
import { planAndKillConsole, sessionOnRig } from "../support/nights.ts";
import { hasOutsideReaders } from "../support/reference.ts";
import { printFigure, printHeading } from "./measure.ts";

const ROUNDS = 5;
const RATE_HZ = 30_000;
const SCHEDULED_SECONDS = 2;

const lab = await startLab();

async function untilSession(rig, id: string, isReady) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(50)) {
    const session = await sessionOnRig(rig, id);
    if (session && isReady(session)) return session;
  }
  throw new Error(`The session did not get there.\n${rig.process.stderr}`);
}

async function scheduledRound(rig) {
  const { plannedId, startUtcMs } = await planAndKillConsole(lab, rig.name, SCHEDULED_SECONDS);
  const { recordings, samples } = await untilSession(rig, plannedId, ({ status }) => status !== "recording");
  await lab.startConsole();
  await lab.untilOnline(rig.name);
  return { lateMs: Date.parse(recordings[0].startedAt) - startUtcMs, samples };
}

async function killedRound(rig, round: number) {
  const { sessionId, path } = await lab.api.rig.start.mutate({ rig: rig.name });
  // Each round is cut at another point between two syncs.
  await sleep(2000 + (1000 * round) / ROUNDS);
  const killedUtcMs = Date.now();
  await rig.kill();
  const restartedUtcMs = Date.now();
  await rig.start();
  await untilSession(rig, sessionId, ({ recordings }) => recordings[1]?.files.length > 0);
  await lab.api.rig.stop.mutate({ rig: rig.name });
  const { recordings } = await untilSession(rig, sessionId, ({ status }) => status !== "recording");

  const [cut, resumed] = recordings;
  const files = await Promise.all(rhdFilesIn(path).map(checkCounter));
  const inNeo = hasOutsideReaders() ? samplesInNeo(rhdFilesIn(path)) : undefined;
  if (files.some(({ wrong, samples }, at) => wrong > 0 || samples !== (inNeo?.[at] ?? samples)))
    throw new Error(`The files in ${path} are wrong.`);
  return {
    lostMs: killedUtcMs - Date.parse(cut.startedAt) - (1000 * cut.samples) / RATE_HZ,
    resumedMs: Date.parse(resumed.startedAt) - restartedUtcMs,
  };
}

const range = (values: number[]) =>
  `${Math.round(Math.min(...values))} to ${Math.round(Math.max(...values))}`;

try {
  const rig = await lab.addRig("rig-1", {
    channels: 64,
    signal: "counter",
    args: ["--rate", String(RATE_HZ)],
  });
  const [scheduled, killed] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    scheduled.push(await scheduledRound(rig));
    killed.push(await killedRound(rig, round));
  }
  printHeading(`An emulated rig by itself, ${ROUNDS} rounds`);
  printFigure(
    "first sample after the planned time (goal: 1,000 ms)",
    `${range(scheduled.map(({ lateMs }) => lateMs))} ms`,
  );
  printFigure(
    `samples, of ${SCHEDULED_SECONDS * RATE_HZ} planned`,
    range(scheduled.map(({ samples }) => samples)),
  );
  printFigure("lost before a SIGKILL (goal: 1,000 ms)", `${range(killed.map(({ lostMs }) => lostMs))} ms`);
  printFigure(
    "first sample after the agent's start (goal: 5,000 ms)",
    `${range(killed.map(({ resumedMs }) => resumedMs))} ms`,
  );
  printFigure(
    "files that Neo opens in full",
    hasOutsideReaders() ? "all" : "not checked: Neo is not installed",
  );
} finally {
  await lab.close();
}
