import { type RigStatus, sessionOf } from "@rigdeck/protocol";
import { Counter, collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { Call } from "../http/route.ts";
import type { Lab } from "../lab.ts";
import { CONSOLE_VERSION } from "../version.ts";
import { checkHealth } from "./health.ts";

/** Given only while a rig is online, so that a graph shows a hole and not a stale value. */
const RIG_GAUGES: Record<string, [help: string, read: (status: RigStatus) => number | null | undefined]> = {
  recording: ["1 while it writes samples", ({ state }) => Number(state.kind === "recording")],
  faulted: ["1 while it has a fault", ({ state }) => Number(state.kind === "faulted")],
  session_samples: ["Written in the session under way", ({ state }) => sessionOf(state)?.samples],
  session_gaps: ["Gaps in the session under way", ({ state }) => sessionOf(state)?.gaps],
  backlog_seconds: ["Read from the board and not yet written", (status) => status.backlogSeconds],
  fifo_fill_ratio: ["Of the board's own buffer", (status) => status.fifoFill],
  disk_free_bytes: ["Where it records", ({ disk }) => disk.freeBytes],
  disk_left_seconds: ["Of recording with its present settings", ({ disk }) => disk.secondsLeft],
  flagged_channels: ["Dead, saturated, noisy or humming", (status) => status.flaggedChannels],
};

async function measure(lab: Lab): Promise<Registry> {
  const registry = new Registry();
  const declare = (name: string, help: string, labelNames: string[]) => ({
    name: `rigdeck_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const gauge = (name: string, help: string, ...labels: string[]) => new Gauge(declare(name, help, labels));

  gauge("info", "The console's version", "version").set({ version: CONSOLE_VERSION }, 1);
  gauge("broker_up", "1 while the broker answers").set(Number((await checkHealth(lab)).broker));
  const alerts = gauge("alerts_open", "Open alerts", "level");
  const open = lab.alerts.open();
  for (const level of ["warning", "fault"])
    alerts.set({ level }, open.filter((alert) => alert.level === level).length);

  const rigs = lab.fleet.all();
  const online = gauge("rig_online", "1 while the console hears it", "rig");
  const info = gauge("rig_info", "Its agent's version, as last heard", "rig", "version", "emulated");
  const dropped = new Counter(declare("rig_dropped_messages_total", "Malformed messages from it", ["rig"]));
  for (const { name: rig, status, ...presence } of rigs) {
    online.set({ rig }, Number(presence.online));
    dropped.inc({ rig }, presence.droppedMessages);
    if (status) info.set({ rig, version: status.agentVersion, emulated: String(status.emulated) }, 1);
  }
  for (const [name, [help, read]] of Object.entries(RIG_GAUGES)) {
    const values = gauge(`rig_${name}`, help, "rig");
    for (const rig of rigs) {
      const value = rig.online && rig.status && read(rig.status);
      if (typeof value === "number") values.set({ rig: rig.name }, value);
    }
  }
  return registry;
}

let ofProcess: Registry | undefined;

/** In Prometheus's text format. The process is watched from the first request on, so it costs other labs nothing. */
export async function sendMetrics({ lab, response }: Call<"viewer">): Promise<void> {
  if (!ofProcess) {
    ofProcess = new Registry();
    collectDefaultMetrics({ register: ofProcess });
  }
  const all = Registry.merge([await measure(lab), ofProcess]);
  const text = await all.metrics();
  response.writeHead(200, { "content-type": all.contentType }).end(text);
}
