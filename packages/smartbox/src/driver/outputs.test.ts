import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Board, emulatedHeadstages } from "../index.ts";
import { emulatedRig, onsets } from "./testing/emulated-rig.ts";

const planted = (...channels) => ({ kind: "planted", channels });
const steady = (channel, counts) => ({ channel, offsetMicrovolts: counts * 0.195 });
const listen = (channel) => ({ channel, thresholdMicrovolts: null });
const compare = (channel, thresholdMicrovolts) => ({ channel, thresholdMicrovolts });
const highFrom = (line, atSeconds, untilSeconds = 1e6) => ({
  ttl: [
    {
      line,
      wave: {
        kind: "steps",
        steps: [
          { atSeconds, value: 1 },
          { atSeconds: untilSeconds, value: 0 },
        ],
      },
    },
  ],
});

describe("DACs", () => {
  test("any channel reaches any DAC, with gain, slicer on the audio pair, and high-pass", async () => {
    const signal = planted(steady(5, 1000), steady(63, -2000), steady(70, 40));
    const { board, emulator, record } = await emulatedRig({ headstages: emulatedHeadstages(96), signal });
    const run = await board.start();
    const dacs = ["A-005", "B-006", "A-005", null, null, null, "B-006", "A-063"].map(listen);
    const levels = async (outputs) => {
      await board.setOutputs({ dacs, ...outputs });
      await record(run, 20);
      return emulator.pins().dacs.map((code) => code - 32768);
    };
    expect(await levels({})).toEqual([1000, 40, 1000, 0, 0, 0, 40, -2000]);
    expect(await levels({ dacGainExponent: 2, noiseSlicerSteps: 5 })).toEqual([
      3680, 0, 4000, 0, 0, 0, 160, -8000,
    ]);
    expect(await levels({ dacHighpassHz: 250 })).toEqual(Array(8).fill(0));
  });

  test("a rescan that moves a channel to another stream takes its DAC along, and turns off a lost one", async () => {
    const signal = planted(steady(0, 111), steady(64, 222));
    const { board, emulator, record } = await emulatedRig({ headstages: emulatedHeadstages(96), signal });
    await board.setOutputs({ dacs: [compare("A-000", -50), listen("B-000")] });
    emulator.inject({ kind: "headstage-pulled", port: "A" });
    await board.scan();
    await record(await board.start(), 10);
    expect(emulator.pins().dacs.slice(0, 2)).toEqual([32768, 32768 + 222]);
    expect(board.outputs.dacs).toEqual([listen(null), listen("B-000")]);
  });
});

describe("TTL outputs", () => {
  test("a comparator raises its line two samples after each planted spike, and no other", async () => {
    const signal = planted(
      { channel: 3, spikes: { microvolts: -200, atSamples: [500, 1300] } },
      { channel: 4, spikes: { microvolts: 200, atSamples: [900] } },
      { channel: 9, noiseMicrovolts: 300 },
    );
    const { board, record, ttlChanges } = await emulatedRig({ signal });
    const warnings = await board.setOutputs({
      dacs: [listen("A-009"), compare("A-003", -195), compare("A-004", 195)],
    });
    expect(warnings).toMatchObject([{ code: "listening-beside-comparators" }]);
    const words = (await record(await board.start(), 100)).codes("digitalOut");
    expect(onsets(words, (word) => word & 2)).toEqual([502, 1302]);
    expect(onsets(words, (word) => word & 4)).toEqual([902]);
    expect(ttlChanges).toEqual([2, 0, 4, 0, 2, 0]);
  });

  test("listening alone moves no line, even on a channel that swings from rail to rail", async () => {
    const signal = planted({ channel: 0, sines: [{ microvolts: 9000, hz: 300 }] });
    const { board, record, ttlChanges } = await emulatedRig({ signal });
    expect(await board.setOutputs({ dacs: Array(8).fill(listen("A-000")), ttlOut: 0b101 })).toEqual([]);
    await record(await board.start(), 50);
    expect(ttlChanges).toEqual([0b101]);
  });

  test("no change of outputs pulses a line that neither the old nor the new ones raise", async () => {
    const levels = { "A-000": 400, "A-001": -400, "A-002": 0 };
    const signal = planted({ channel: 0, offsetMicrovolts: 400 }, { channel: 1, offsetMicrovolts: -400 });
    const channel = fc.constantFrom(...Object.keys(levels));
    const dac = fc.oneof(
      fc.constant(listen(null)),
      channel.map(listen),
      fc.record({ channel, thresholdMicrovolts: fc.constantFrom(-600, -100, 100, 600) }),
    );
    const outputs = fc.record({
      dacs: fc.array(dac, { maxLength: 3 }),
      dacHighpassHz: fc.constantFrom(null, null, 100, 300),
      ttlOut: fc.integer({ min: 0, max: 0xffff }),
    });
    const comparing = ({ dacs }) => dacs.some((one) => one.thresholdMicrovolts !== null);
    const linesOf = ({ dacs, dacHighpassHz, ttlOut }) =>
      dacs.reduce((word, { channel, thresholdMicrovolts }, line) => {
        const high =
          thresholdMicrovolts !== null &&
          dacHighpassHz === null &&
          levels[channel] / thresholdMicrovolts >= 1;
        return word | (Number(high) << line);
      }, ttlOut);

    const { board, emulator, record, ttlChanges } = await emulatedRig({ signal });
    // Every transfer takes a few frames, as on USB, so that each state in between is really played.
    const run = await board.start();
    const { firmware } = emulator.inside;
    const { update, trigger } = firmware;
    firmware.update = (wires) => [update.call(firmware, wires), firmware.advance(2)];
    firmware.trigger = (address, bit) => [trigger.call(firmware, address, bit), firmware.advance(2)];
    let before = 0;
    for (const drawn of fc.sample(outputs, { seed: 3, numRuns: 400 })) {
      const next = comparing(drawn) ? { ...drawn, ttlOut: drawn.ttlOut & 0xff00 } : drawn;
      const after = linesOf(next);
      ttlChanges.length = 0;
      await board.setOutputs(next);
      await record(run, 10);
      expect(
        ttlChanges.filter((word) => word & ~(before | after)),
        JSON.stringify(next),
      ).toEqual([]);
      expect(ttlChanges.filter((word) => ~word & before & after & 0xff00)).toEqual([]);
      expect(emulator.pins().ttlOut).toBe(after);
      before = after;
    }
  });

  test("a comparator that is high goes low when the run stops, and stays low through a scan", async () => {
    const { board, record, ttlChanges } = await emulatedRig({ signal: planted(steady(0, -5000)) });
    await board.setOutputs({ dacs: [compare("A-000", -50)] });
    expect(ttlChanges).toEqual([]);
    const run = await board.start();
    await record(run, 10);
    await run.stop();
    await board.scan();
    expect(ttlChanges).toEqual([1, 0]);
  });

  test.each([
    [{ dacs: [compare("A-000", -50)], ttlOut: 1 << 7 }, "use lines 8 to 15"],
    [{ dacs: [compare("A-000", 6400)] }, "from -6389 to 6389 µV"],
    [{ dacs: [compare(null, 50)] }, "nothing to watch"],
    [{ dacs: [listen("A-AUX1")] }, "no amplifier channel A-AUX1"],
    [{ dacs: Array(9).fill(listen(null)) }, "from 0 to 8"],
    [{ dacGainExponent: 8 }, "from 0 to 7"],
    [{ noiseSlicerSteps: 1.5 }, "from 0 to 127"],
    [{ fastSettle: { followTtl: 16 } }, "from 0 to 15"],
  ])("refuses %j with the reason and changes nothing", async (outputs, text) => {
    const { board, emulator } = await emulatedRig();
    await board.setOutputs({ ttlOut: 0x100 });
    await expect(board.setOutputs(outputs)).rejects.toMatchObject({
      code: "bad-value",
      message: expect.stringContaining(text),
    });
    expect([emulator.pins().ttlOut, board.outputs.ttlOut]).toEqual([0x100, 0x100]);
  });
});

describe("fast settle and the headstage's output", () => {
  const signal = planted(steady(0, 1000));
  const settled = (code) => code === 32768;

  test("by hand, the amplifiers go to baseline and back within two blocks", async () => {
    const { board, record } = await emulatedRig({ signal });
    const run = await board.start();
    const tape = await record(run, 30);
    for (const fastSettle of ["on", "off"]) {
      await board.setOutputs({ fastSettle });
      await record(run, 30, tape);
    }
    expect(onsets(tape.codes("amplifier"), settled)).toEqual([663]);
    expect(onsets(tape.codes("amplifier"), (code) => !settled(code))).toEqual([0, 1263]);
  });

  test("from a TTL input, they follow from the next sample", async () => {
    const { board, record } = await emulatedRig({ signal, inputs: highFrom(6, 0.01, 0.02) });
    await board.setOutputs({ fastSettle: { followTtl: 6 } });
    const codes = (await record(await board.start(), 40)).codes("amplifier");
    expect([codes.findIndex(settled), codes.findLastIndex(settled), codes.filter(settled).length]).toEqual([
      201, 400, 200,
    ]);
  });

  test.each(["stop", "close"])("a port's pin follows its TTL input, and is low after %s", async (ending) => {
    const { board, emulator, record } = await emulatedRig({
      headstages: emulatedHeadstages(96),
      inputs: highFrom(12, 0.015),
    });
    await board.setOutputs({ headstageOutputs: { A: { followTtl: 1 }, B: { followTtl: 12 } } });
    const run = await board.start();
    const pinsAfter = (step) => step.then(() => emulator.pins().headstageOutputsHigh);
    expect(await pinsAfter(record(run, 10))).toEqual([]);
    expect(await pinsAfter(record(run, 10))).toEqual(["B1"]);
    expect(await pinsAfter(ending === "stop" ? run.stop() : board.close())).toEqual([]);
  });
});

describe("safety", () => {
  const outputs = { dacs: [compare("A-000", 50)], ttlOut: 0x8000 };
  const signal = planted(steady(0, 1000));

  test("closing turns everything off", async () => {
    const { board, emulator, record } = await emulatedRig({ signal });
    await board.setOutputs(outputs);
    await record(await board.start(), 10);
    expect(emulator.pins().ttlOut).toBe(0x8001);
    expect(await board.close()).toBe(true);
    expect(emulator.pins()).toEqual({
      ttlOut: 0,
      dacs: Array(8).fill(32768),
      leds: 0,
      headstageOutputsHigh: [],
    });
  });

  test("the board keeps its outputs while its cable is out, and loses them as soon as it is regained", async () => {
    const { board, emulator, clock, record, ttlChanges } = await emulatedRig({
      signal,
      inputs: highFrom(0, 0),
    });
    await board.setOutputs({ ...outputs, headstageOutputs: { A: { followTtl: 0 } } });
    await record(await board.start(), 10);
    emulator.inject({ kind: "unplug", durationSeconds: 1 });
    expect(await board.close()).toBe(false);
    await clock.sleep(2000);
    expect(emulator.pins()).toMatchObject({ ttlOut: 0x8001, headstageOutputsHigh: ["A1"] });
    ttlChanges.length = 0;
    const regained = await Board.open(await emulator.open(), { clock });
    await record(await regained.start(), 20);
    expect([ttlChanges, emulator.pins().headstageOutputsHigh]).toEqual([[0], []]);
  });

  test("a comparator is turned off when its headstage comes loose", async () => {
    const { board, emulator, record } = await emulatedRig({
      headstages: emulatedHeadstages(96),
      signal: planted(),
    });
    await board.setOutputs({ dacs: [compare("A-040", -80), compare("B-000", -80)] });
    const run = await board.start();
    emulator.inject({ kind: "headstage-pulled", port: "A" });
    await record(run, 20);
    expect(emulator.pins().ttlOut).toBe(0);
    expect(board.outputs.dacs).toEqual([listen(null), compare("B-000", -80)]);
  });
});
