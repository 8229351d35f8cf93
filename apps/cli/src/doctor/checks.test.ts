import { EmulatedBoard, emulatedHeadstages, systemClock } from "@rigdeck/smartbox";
import { expect, test } from "vitest";
import { checkBoard } from "./board.ts";
import { checkClock, checkNode } from "./computer.ts";
import { judgeSpace, judgeSpeed } from "./disk.ts";

async function examine(options) {
  const emulator = new EmulatedBoard({
    headstages: emulatedHeadstages(32),
    signal: { kind: "counter" },
    ...options,
  });
  const checks = checkBoard(emulator, {}, new Uint8Array(0), new AbortController().signal);
  const found = {};
  for await (const { name, status, detail } of checks) {
    found[name] = `${status}: ${detail}`;
  }
  // Whatever was found, the board is free again.
  await (await emulator.open()).close();
  return found;
}

const fault = (kind) => ({ faults: [{ kind, atSeconds: 0.1 }] });

test.concurrent.each([
  ["lost bytes", fault("lost-bytes"), "Continuity", /^failed: \d+ samples went missing/],
  ["a loose headstage", fault("headstage-pulled"), "Continuity", /^failed: The headstage on port A stopped/],
  ["silence", fault("silence"), "Continuity", /^failed: The board has stopped sending/],
  [
    "a clock at twice its rate",
    { clock: { ...systemClock, now: () => 2 * systemClock.now() } },
    "Continuity",
    /^failed: The board samples at .* when set to 30 kS\/s/,
  ],
  [
    "a low supply",
    { headstages: [{ line: "B1", chip: "RHD2132", supplyVolts: 2.7 }] },
    "Port B",
    /^warning: 32 channels, RHD2132 at 2.70 V/,
  ],
  ["other firmware", { boardId: 800 }, "Board", /^failed: .*id 800/],
])("finds %s", async (_name, options, check, finding) => {
  expect((await examine(options))[check]).toMatch(finding);
});

test("compares Node's version by its numbers", () => {
  const statuses = ["18.20.8", "20.9.0", "20.19.0", "100.0.0"].map((version) => checkNode(version).status);
  expect(statuses).toEqual(["failed", "failed", "ok", "ok"]);
});

test("a clock that was never set fails, and one that may drift warns", () => {
  const today = new Date("2027-03-01");
  const findings = [
    checkClock(new Date(0), true),
    checkClock(today, false),
    checkClock(today),
    checkClock(today, true),
  ];
  expect(findings.map(({ status }) => status)).toEqual(["failed", "warning", "warning", "ok"]);
});

test("a disk is judged by a night of 256 channels", () => {
  expect([5e8, 5e11, 1e12].map((bytes) => judgeSpace("D:", bytes).status)).toEqual([
    "failed",
    "warning",
    "ok",
  ]);
  expect([20e6, 40e6].map((bytesPerSecond) => judgeSpeed(bytesPerSecond).status)).toEqual(["warning", "ok"]);
});
