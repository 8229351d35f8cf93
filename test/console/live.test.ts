import { once } from "node:events";
import { decodeFrame, encodeFrame, isFrame, subjects } from "@rigdeck/protocol";
import { afterAll, beforeAll, describe, test } from "vitest";
import { type ClientOptions, WebSocket } from "ws";
import { decodeLiveFrame, MAX_VIEWS_PER_SOCKET } from "../../apps/console/src/live-socket.ts";
import { type Lab, startLab } from "../support/lab.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const envelope = (...channels: string[]) => ({ kind: "envelope", channels, windowMs: 1000, pixels: 100 });

async function openViewer(options: ClientOptions = {}) {
  const headers = { authorization: `Bearer ${lab.token}` };
  const socket = new WebSocket(`${lab.url.replace("http", "ws")}/api/live`, { headers, ...options });
  socket.binaryType = "arraybuffer";
  const frames: ReturnType<typeof decodeLiveFrame>[] = [];
  const errors: { id: number; code: string; message: string }[] = [];
  socket.on("message", (data, isBinary) => {
    if (isBinary) frames.push(decodeLiveFrame(data as ArrayBuffer));
    else if (JSON.parse(String(data)).type === "error") errors.push(JSON.parse(String(data)));
  });
  await once(socket, "open");
  const send = (request: object) => socket.send(JSON.stringify(request));
  const watch = (id: number, rig: string, view: object, revision = 0) =>
    send({ type: "watch", id, rig, view, revision });
  return { socket, frames, errors, send, watch };
}

describe.concurrent("the live socket", () => {
  test("viewers of the same thing share a lease, which ends with the last of them", async ({ expect }) => {
    const rig = await lab.addLightRig("shared");
    const [first, second] = await Promise.all([openViewer(), openViewer()]);
    first.watch(7, "shared", envelope("A-000"));
    second.watch(1, "shared", { framesPerSecond: 30, ...envelope("A-000") });
    second.watch(2, "shared", envelope("A-001", "A-002"));
    await expect.poll(() => new Set([...first.frames, ...second.frames].map(({ id }) => id)).size).toBe(3);
    expect(rig.views.open.size).toBe(2);

    second.socket.close();
    await expect.poll(() => rig.received.filter(({ name }) => name === "unwatch")).toHaveLength(1);
    const renewedAtMs = () => [...rig.views.open.values()][0]!.renewedAtMs;
    await expect.poll(renewedAtMs).toBeGreaterThan(renewedAtMs());
    first.send({ type: "unwatch", id: 7 });
    await expect.poll(() => rig.received.filter(({ name }) => name === "unwatch")).toHaveLength(2);
  });

  test("a malformed frame is counted, and reaches no viewer", async ({ expect }) => {
    const rig = await lab.addLightRig("garbled");
    const viewer = await openViewer();
    viewer.watch(1, "garbled", envelope("A-000"));
    await expect.poll(() => viewer.frames.length).toBeGreaterThan(0);
    const [viewId] = rig.views.open.keys();
    rig.nats.publish(subjects.frames("garbled", viewId), viewer.frames[0].frame.slice(0, -1));
    const summary = async () => (await lab.api.rigs.list.query()).find(({ name }) => name === "garbled");
    await expect.poll(summary).toMatchObject({ droppedMessages: 1 });
    await expect.poll(() => viewer.frames.length).toBeGreaterThan(viewer.frames.length);
    expect(viewer.frames.filter(({ frame }) => !isFrame(frame))).toEqual([]);
  });

  test("each frame carries the revision of the shape that it has", async ({ expect }) => {
    await lab.addLightRig("changing");
    const viewer = await openViewer();
    const channels: string[] = [];
    for (const revision of [1, 2, 3, 4]) {
      channels.push(`A-00${revision}`);
      viewer.watch(1, "changing", envelope(...channels), revision);
      await expect.poll(() => viewer.frames.at(-1)?.revision).toBe(revision);
    }
    for (const { revision, frame } of viewer.frames) expect(decodeFrame(frame).channels).toBe(revision);
  });

  test("a view says when its rig goes away, and resumes when it is back", async ({ expect }) => {
    const rig = await lab.addLightRig("away");
    const viewer = await openViewer();
    viewer.watch(1, "away", envelope("A-000"));
    await expect.poll(() => viewer.frames.length).toBeGreaterThan(0);
    rig.faults.silent = true;
    rig.model.reboot();
    await expect.poll(() => viewer.errors).toMatchObject([{ id: 1, code: "rig-offline" }]);
    rig.faults.silent = false;
    await expect.poll(() => viewer.frames.length).toBeGreaterThan(viewer.frames.length);
  });

  test("a viewer that stops answering pings loses its views", async ({ expect }) => {
    const rig = await lab.addLightRig("asleep");
    const viewer = await openViewer({ autoPong: false });
    viewer.watch(1, "asleep", envelope("A-000"));
    await once(viewer.socket, "close");
    await expect.poll(() => rig.received.at(-1)?.name).toBe("unwatch");
  });

  test("a wrong request fails alone, and an unreadable or oversized one ends the socket", async ({
    expect,
  }) => {
    await lab.addLightRig("strict");
    const [viewer, talker] = await Promise.all([openViewer(), openViewer()]);
    viewer.watch(1001, "absent", envelope("A-000"));
    viewer.watch(1002, "strict", { ...envelope("A-000"), pixels: 1e6 });
    viewer.watch(1003, "strict", envelope("D-063"));
    const slow = { ...envelope("A-000"), framesPerSecond: 1 };
    for (let id = 0; id < MAX_VIEWS_PER_SOCKET; id++) viewer.watch(id, "strict", slow);
    await expect
      .poll(() => viewer.errors.map(({ code }) => code).sort())
      .toEqual(["bad-value", "too-many-views", "unknown-channel", "unknown-rig"]);
    await expect.poll(() => viewer.frames.length).toBeGreaterThan(0);

    viewer.socket.send("x".repeat(20_000));
    talker.socket.send("hello");
    const closings = await Promise.all([viewer, talker].map(({ socket }) => once(socket, "close")));
    expect(closings.map(([code]) => code)).toEqual([1009, 1008]);
  });

  test("a viewer that does not read drops frames, and another gets them all", async ({ expect }) => {
    const rig = await lab.addLightRig("busy");
    const [slow, quick] = await Promise.all([openViewer(), openViewer()]);
    for (const viewer of [slow, quick]) viewer.watch(1, "busy", envelope("A-000"));
    await expect.poll(() => Math.min(slow.frames.length, quick.frames.length)).toBeGreaterThan(0);

    const [viewId] = rig.views.open.keys();
    const shape = decodeFrame(quick.frames[0].frame);
    const large = encodeFrame({ ...shape, rows: 100_000, values: new Int16Array(200_000) });
    const countLarge = ({ frames }: typeof slow) =>
      frames.filter(({ frame }) => frame.length === large.length).length;
    slow.socket.pause();
    for (let sent = 1; sent <= 50; sent++) {
      rig.nats.publish(subjects.frames("busy", viewId!), large);
      await expect.poll(() => countLarge(quick), { interval: 2 }).toBe(sent);
    }
    const resumedAtUtcMs = Date.now();
    slow.socket.resume();
    const isFresh = ({ frame }: (typeof slow.frames)[0]) =>
      frame.length < large.length && decodeFrame(frame).acquiredAtUtcMs > resumedAtUtcMs;
    await expect
      .poll(() => slow.frames.some(isFresh) || slow.socket.readyState === WebSocket.CLOSED)
      .toBe(true);
    expect(countLarge(slow)).toBeLessThan(50);
  });
});
