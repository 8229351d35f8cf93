import { readdirSync, readFileSync } from "node:fs";
import { WebSocket } from "ws";
import type { Lab } from "../support/lab.ts";
import { followSession, RATE_HZ } from "./endurance.ts";

const SAMPLE_EVERY_MS = 5000;
/** Less than this, over half an hour, is the garbage collector's breathing. */
const FLAT_MEGABYTES = 20;

function usageOf(pid: number) {
  const kilobytes = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]);
  return { megabytes: (kilobytes * 1024) / 1e6, openFiles: readdirSync(`/proc/${pid}/fd`).length };
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** The medians of the second and of the last fifth; the first is left to warming up. */
function earlyAndLate(values: number[]) {
  const fifth = Math.ceil(values.length / 5);
  return [median(values.slice(fifth, 2 * fifth)), median(values.slice(-fifth))].map(Math.round);
}

function watch(lab: Lab, rig: string): WebSocket {
  const headers = { authorization: `Bearer ${lab.token}` };
  const socket = new WebSocket(`${lab.url.replace("http", "ws")}/api/live`, { headers });
  const channels = Array.from({ length: 32 }, (_, channel) => `A-${String(channel).padStart(3, "0")}`);
  const view = { kind: "envelope", channels, windowMs: 2000, pixels: 1200 };
  return socket.on("open", () =>
    socket.send(JSON.stringify({ type: "watch", id: 0, rig, view, revision: 0 })),
  );
}

/** 256 channels in real time with one viewer, while Linux is asked for the agent's and the console's memory and files. */
export async function soak(lab: Lab, seconds: number) {
  const rig = await lab.addRig("soak", { channels: 256, signal: "counter", args: ["--rate", `${RATE_HZ}`] });
  const pids = { agent: rig.process.pid, console: lab.console.pid };
  const usage = { agent: [], console: [] };
  const viewer = watch(lab, rig.name);
  const { path } = await lab.api.rig.start.mutate({ rig: rig.name, durationSeconds: seconds });
  const deadline = Date.now() + 1000 * (seconds + 60);
  const timer = setInterval(() => {
    for (const [name, pid] of Object.entries(pids)) usage[name].push(usageOf(pid));
  }, SAMPLE_EVERY_MS);
  const result = await followSession(
    () => path,
    seconds,
    () => Date.now() > deadline,
  ).finally(() => {
    clearInterval(timer);
    viewer.terminate();
  });

  const figures = Object.entries(usage).map(([name, readings]) => {
    const [early, late] = earlyAndLate(readings.map(({ megabytes }) => megabytes));
    const [filesEarly, filesLate] = earlyAndLate(readings.map(({ openFiles }) => openFiles));
    if (late - early > FLAT_MEGABYTES) result.breaches.push(`the ${name}'s memory grew`);
    if (filesLate > filesEarly) result.breaches.push(`the ${name}'s open files grew`);
    return `${name}: ${early} → ${late} MB, ${filesEarly} → ${filesLate} open files`;
  });
  return { ...result, figures };
}
