import { expect, test } from "vitest";
import { CommandGate } from "./command-gate.ts";

function openGate() {
  const world = { uptimeMs: 1000, starts: 0 };
  const gate = new CommandGate(
    "boot",
    () => world.uptimeMs,
    async () => ({ start: ++world.starts }),
  );
  const send = (changes) =>
    gate.answer(
      JSON.stringify({
        v: 1,
        id: "a",
        deadline: { bootId: "boot", uptimeMs: 5000 },
        by: "ada",
        name: "start",
        input: {},
        ...changes,
      }),
    );
  return { world, gate, send };
}

test("a command delivered twice acts once, and both get its answer", async () => {
  const { send } = openGate();
  const answer = { ok: true, output: { start: 1 } };
  expect(await Promise.all([send(), send()])).toEqual([answer, answer]);
});

test("a command that is late, or meant for the agent before its restart, does not act", async () => {
  const { world, send } = openGate();
  expect(await send({ deadline: { bootId: "earlier", uptimeMs: 5000 } })).toMatchObject({
    ok: false,
    code: "late",
  });
  world.uptimeMs = 5001;
  expect(await send()).toMatchObject({ ok: false, code: "late" });
  expect(world.starts).toBe(0);
});

test("a repeat does not act again after its answer has been forgotten", async () => {
  const { world, send } = openGate();
  await send();
  world.uptimeMs = 6000;
  await send({ id: "b", deadline: { bootId: "boot", uptimeMs: 9000 } });
  expect(await send()).toMatchObject({ ok: false, code: "late" });
  expect(world.starts).toBe(2);
});

test.each(["", "+ACK", '{"stream":"events","seq":1}'])(
  "%j on the command subject is no command",
  async (text) => {
    const { world, gate } = openGate();
    expect((await gate.answer(text)).ok).toBe(false);
    expect(world.starts).toBe(0);
  },
);
