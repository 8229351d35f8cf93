import { expect, test } from "vitest";
import { Board, emulatedHeadstages } from "../index.ts";
import { emulatedRig, Tape } from "./testing/emulated-rig.ts";

test.each([
  [70, "bad-frame"],
  [104, "missing-frames"],
])("%i lost bytes cost one block, which is reported, and no wrong sample", async (bytes, cause) => {
  const { board, record } = await emulatedRig({ faults: [{ kind: "lost-bytes", bytes, atSeconds: 0.05 }] });
  const tape = await record(await board.start(), 100);
  expect(tape.gaps).toEqual([{ firstSample: 960, samples: 60, cause }]);
  expect([tape.samples, tape.wrongCounterSamples()]).toEqual([1920, 0]);
});

test("bytes lost during a scan only make it repeat a step", async () => {
  const { board, emulator } = await emulatedRig();
  const { firmware } = emulator.inside;
  firmware.fifo.lose(35, 5000);
  const before = board.headstages;
  expect(await board.scan()).toEqual(before);
});

test("a reader that stalls sees the FIFO's level and catches up with nothing lost", async () => {
  const { board, clock } = await emulatedRig({ headstages: emulatedHeadstages(256) });
  await board.configure({ sampleRateHz: 30_000 });
  const run = await board.start();
  await clock.sleep(736);
  const tape = new Tape(run);
  let reading = await run.read();
  expect([reading.fifoFill, reading.backlogSeconds]).toEqual([
    expect.closeTo(0.1, 3),
    expect.closeTo(0.62, 2),
  ]);
  for (tape.add(reading); reading.backlogSeconds > 0; tape.add(reading)) reading = await run.read();
  expect([tape.samples, tape.wrongCounterSamples(), tape.gaps]).toEqual([22_020, 0, []]);
});

test.each([
  ["a reader that stalls too long", ({ clock }) => clock.sleep(64_600)],
  ["the injected fault", ({ emulator }) => emulator.inject({ kind: "fifo-overflow" })],
])("an overflow from %s fails the run, turns outputs off, and leaves the board usable", async (_, cause) => {
  const rig = await emulatedRig();
  const { board, emulator, record } = rig;
  await board.setOutputs({ ttlOut: 1 });
  const run = await board.start();
  const tape = await record(run, 50);
  await cause(rig);
  await expect(record(run, 50, tape)).rejects.toMatchObject({ code: "fifo-overflow" });
  await expect(run.read()).rejects.toMatchObject({ code: "fifo-overflow" });
  expect([tape.samples, tape.wrongCounterSamples()]).toEqual([960, 0]);
  await run.stop();
  expect(emulator.pins().ttlOut).toBe(0);
  const again = await record(await board.start(), 50);
  expect([again.samples, again.wrongCounterSamples(), again.gaps]).toEqual([960, 0, []]);
});

test("an overflow before the first read is still an overflow", async () => {
  const { board, record } = await emulatedRig({ faults: [{ kind: "fifo-overflow", atSeconds: 0 }] });
  await expect(record(await board.start(), 50)).rejects.toMatchObject({ code: "fifo-overflow" });
});

test("silence fails the run after two seconds, and the board runs at the same rate once it is over", async () => {
  const { board, clock, record } = await emulatedRig({
    faults: [{ kind: "silence", atSeconds: 0.1, durationSeconds: 10 }],
  });
  const run = await board.start();
  const startedMs = clock.now();
  await expect(record(run, 5000)).rejects.toMatchObject({ code: "silent" });
  expect(clock.now() - startedMs).toBeLessThan(2200);
  await run.stop();
  await expect(board.start()).rejects.toMatchObject({ code: "silent" });
  await clock.sleep(10_000);
  const tape = await record(await board.start(), 50);
  expect([tape.samples, tape.wrongCounterSamples()]).toEqual([960, 0]);
});

test("unplugging fails the run; plugged in again, the board needs its firmware and then works", async () => {
  const { board, emulator, clock, record } = await emulatedRig({
    faults: [{ kind: "unplug", atSeconds: 0.05, durationSeconds: 1 }],
  });
  const run = await board.start();
  await expect(record(run, 100)).rejects.toMatchObject({ code: "unplugged" });
  await run.stop();
  await expect(board.readTtlInputs()).rejects.toMatchObject({ code: "unplugged" });
  await board.close();
  expect(await emulator.list()).toEqual([]);
  await expect(emulator.open()).rejects.toMatchObject({ code: "no-board" });
  await clock.sleep(1000);
  const transport = await emulator.open();
  await transport.updateWireOuts();
  expect([await transport.isFrontPanelEnabled(), transport.getWireOut(0x3e)]).toEqual([false, 0]);
  const tape = await record(await (await Board.open(transport, { clock })).start(), 50);
  expect([tape.samples, tape.wrongCounterSamples()]).toEqual([960, 0]);
});

test("a count that stands still on a board that no longer answers is an unplugging, noticed quickly", async () => {
  const { board, emulator, record } = await emulatedRig();
  const run = await board.start();
  emulator.inside.configured = false;
  await expect(record(run, 400)).rejects.toMatchObject({ code: "unplugged" });
});

test("a headstage that is pulled and put back is reported with its samples, and the run goes on", async () => {
  const faults = [{ kind: "headstage-pulled", port: "B", atSeconds: 0.03, durationSeconds: 0.06 }];
  const { board, record } = await emulatedRig({ headstages: emulatedHeadstages(128), faults });
  const tape = await record(await board.start(), 400);
  expect(tape.headstages).toEqual([
    { port: "B", line: "B1", connected: false, sample: 600 },
    { port: "B", line: "B1", connected: true, sample: 1800 },
  ]);
  expect([tape.gaps, tape.wrongCounterSamples() / 64]).toEqual([[], expect.closeTo(1200, -1)]);
});

test.each([
  [6, []],
  [9.3, ["marginal-delay"]],
  [15, ["unreadable-chip", "no-headstage"]],
])("a cable of %d m gives the warnings %j at 30 kS/s", async (meters, codes) => {
  const { board } = await emulatedRig({ faults: [{ kind: "long-cable", meters }] });
  await board.configure({ sampleRateHz: 30_000 });
  expect(board.headstages.warnings.map(({ code }) => code)).toEqual(codes);
});

test("a clock error changes the samples in a second of the computer's clock", async () => {
  const { board, record } = await emulatedRig({ faults: [{ kind: "clock-error", ppm: 5000 }] });
  expect((await record(await board.start(), 3000)).samples).toBe(60_240);
});

test("a clock that never locks fails the start-up instead of hanging it", async () => {
  await expect(emulatedRig({ faults: [{ kind: "clock-unlocked" }] })).rejects.toMatchObject({
    code: "timeout",
  });
});

test.each([2 ** 31, 2 ** 32])(
  "the counter passes %i without a gap, and blocks stay aligned",
  async (wrap) => {
    const { board, record } = await emulatedRig({ faults: [{ kind: "counter-start", sample: wrap - 1000 }] });
    const tape = await record(await board.start(), 100);
    expect(tape.stretches[0].firstSample).toBeLessThan(wrap);
    expect(tape.stretches.at(-1).firstSample).toBeGreaterThan(wrap);
    expect([tape.gaps, tape.headstages, tape.wrongCounterSamples()]).toEqual([[], [], 0]);
    expect(new Set(tape.codes("supply"))).toEqual(new Set([44_118]));
  },
);
