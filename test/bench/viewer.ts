import { once } from "node:events";
import { WebSocket } from "ws";
import type { Lab } from "../support/lab.ts";

const CHANNELS = Array.from({ length: 32 }, (_, index) => `A-${String(index).padStart(3, "0")}`);

/**
 * Asks of the console what a rig's page does: all rigs' states, this rig's health, and 32 filtered traces.
 * Viewers that differ in `pixels` share no view. Gives the count of what has come, which keeps growing.
 */
export async function openViewer(lab: Lab, rig: string, pixels = 1000) {
  const received = { frames: 0, updates: 0 };
  const client = lab.clientFor(lab.token);
  client.rigs.watch.subscribe(undefined, { onData: () => received.updates++ });
  client.rigs.health.subscribe({ rig }, {});

  const headers = { authorization: `Bearer ${lab.token}` };
  const socket = new WebSocket(`${lab.url.replace("http", "ws")}/api/live`, { headers });
  await once(socket, "open");
  socket.on("message", (_data, isFrame) => {
    if (isFrame) received.frames++;
  });
  const filters = { band: "spike", notchHz: 50 };
  const view = { kind: "envelope", channels: CHANNELS, windowMs: 2000, pixels, filters };
  socket.send(JSON.stringify({ type: "watch", id: 1, rig, view }));
  return received;
}
