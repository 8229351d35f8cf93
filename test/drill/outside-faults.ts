import { WebSocket } from "ws";
import type { Lab } from "../support/lab.ts";
import type { OutsideFault } from "./fault-plan.ts";
import type { Network } from "./network.ts";

/** A process that an earlier fault has already ended needs no signal. */
function signal(pidOf: () => number, name: NodeJS.Signals): number | undefined {
  try {
    const pid = pidOf();
    process.kill(pid, name);
    return pid;
  } catch {
    return undefined;
  }
}

function freeze(pidOf: () => number) {
  const pid = signal(pidOf, "SIGSTOP");
  return () => pid && signal(() => pid, "SIGCONT");
}

/** Asks every rig for the widest view, and reads none of it for as long as the console puts up with that. */
function openDeafViewer(lab: Lab, rigs: string[]): WebSocket {
  const headers = { authorization: `Bearer ${lab.token}` };
  const socket = new WebSocket(`${lab.url.replace("http", "ws")}/api/live`, { headers });
  const channels = Array.from({ length: 16 }, (_, channel) => `A-${String(channel).padStart(3, "0")}`);
  const view = { kind: "envelope", channels, windowMs: 500, pixels: 2000 };
  return socket
    .on("error", () => {})
    .on("open", () => {
      for (const [id, rig] of rigs.entries())
        socket.send(JSON.stringify({ type: "watch", id, rig, view, revision: 0 }));
      socket.pause();
    });
}

/** The faults of console, broker, network and viewers. `strike` begins one, and gives what ends it. */
export function outsideFaults(lab: Lab, network: Network, rigs: string[]) {
  let viewer: WebSocket | undefined;

  function strike({ kind, luck }: OutsideFault): () => unknown {
    switch (kind) {
      case "kill-console": {
        const ended = lab.killConsole();
        return () => ended.then(lab.startConsole);
      }
      case "kill-broker":
        signal(lab.brokerPid, "SIGKILL");
        return () => {};
      case "freeze-console":
        return freeze(() => lab.console.pid);
      case "freeze-broker":
        return freeze(lab.brokerPid);
      case "partition":
        network.cut();
        return () => network.mend(luck < 0.5);
      case "deaf-viewer":
        viewer?.terminate();
        viewer = openDeafViewer(lab, rigs);
        return () => {};
    }
  }

  return { strike, close: () => viewer?.terminate() };
}
