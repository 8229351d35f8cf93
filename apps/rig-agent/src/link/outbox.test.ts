import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { systemClock } from "../clock.ts";
import { notice, Reporter } from "../reporter.ts";
import { Outbox } from "./outbox.ts";

const reporter = new Reporter("rig-1", systemClock, async () => {});
const event = (message) => reporter.event(notice("info", "test", message), null);

test("events outlive a failed delivery and a restart, and then arrive once and in order", async () => {
  const folder = scratchFolder();
  const messages = Array.from({ length: 12 }, (_, index) => `event ${index}`);
  const arrived = [];
  const first = await Outbox.open(folder);
  for (const message of messages.slice(0, 11)) await first.add(event(message));
  const failAfterTwo = async ({ message }) =>
    arrived.length < 2 ? arrived.push(message) : Promise.reject(new Error("down"));
  await expect(first.deliver(failAfterTwo)).rejects.toThrow("down");

  const second = await Outbox.open(folder);
  await second.add(event(messages[11]));
  await second.deliver(async ({ message }) => arrived.push(message));
  expect(arrived).toEqual(messages);
  expect((await Outbox.open(folder)).waiting).toBe(0);
});

test("an event that the disk cannot take is still delivered", async () => {
  const folder = scratchFolder();
  const outbox = await Outbox.open(folder);
  rmSync(folder, { recursive: true });
  await outbox.add(event("The disk is gone."));
  const arrived = [];
  await outbox.deliver(async ({ message }) => arrived.push(message));
  expect(arrived).toEqual(["The disk is gone."]);
});
