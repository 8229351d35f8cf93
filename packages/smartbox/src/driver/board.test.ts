import { describe, expect, test } from "vitest";
import {
  ADC_VOLTS_PER_COUNT,
  AUX_VOLTS_PER_COUNT,
  actualSampling,
  Board,
  EmulatedBoard,
  emulatedHeadstages,
  nearestSampleRate,
  SAMPLE_RATES_HZ,
  SUPPLY_VOLTS_PER_COUNT,
  TemperatureAverager,
} from "../index.ts";
import { emulatedRig, onsets } from "./testing/emulated-rig.ts";

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe("start-up", () => {
  test("reports the board and calibrates its chips", async () => {
    const { board, emulator } = await emulatedRig({ boardMode: 5, serial: "X1" });
    expect(board.info).toEqual({ id: 500, version: 1, mode: 5, serial: "X1", transport: "emulator" });
    expect(emulator.inside.chips[0].calibrated).toBe(true);
  });

  test("refuses other firmware by its id and lets go of the board, unless the id is allowed", async () => {
    const emulator = new EmulatedBoard({ boardId: 600, speed: 100 });
    await expect(Board.open(await emulator.open())).rejects.toMatchObject({
      code: "wrong-board",
      message: expect.stringContaining("600"),
    });
    const board = await Board.open(await emulator.open(), { allowBoardId: 600 });
    await expect(emulator.open()).rejects.toMatchObject({ code: "busy" });
    expect(await board.close()).toBe(true);
    await expect(board.start()).rejects.toMatchObject({ code: "closed" });
  });
});

describe("ports", () => {
  test.each(Array.from({ length: 17 }, (_, index) => 16 * index))(
    "%i channels arrive in file order",
    async (count) => {
      const { board, record } = await emulatedRig({ headstages: emulatedHeadstages(count) });
      expect(board.headstages.channels.filter(({ type }) => type === "amplifier")).toHaveLength(count);
      expect(codesOf(board.headstages)).toEqual(count === 0 ? ["no-headstage"] : []);
      const run = await board.start();
      expect(structuredClone(run.layout)).toEqual(run.layout);
      const tape = await record(run, 20);
      expect([tape.samples, tape.wrongCounterSamples(), tape.gaps]).toEqual([360, 0, []]);
    },
  );

  test("a second chip on a port carries on its numbering", async () => {
    const { board } = await emulatedRig({
      headstages: [
        { line: "B2", chip: "RHD2164" },
        { line: "B1", chip: "RHD2216" },
      ],
    });
    const named = (name) => board.headstages.channels.find(({ nativeName }) => nativeName === name);
    expect(named("B-016")).toMatchObject({ port: "B", nativeOrder: 16, stream: 1, chipChannel: 0 });
    expect(named("B-079")).toMatchObject({ stream: 2, chipChannel: 31 });
    expect(named("B-VDD2")).toMatchObject({ type: "supply", nativeOrder: 87, stream: 1 });
  });

  test("a chip past the limit or of an unknown kind is left out by name", async () => {
    const extra = [
      { line: "D2", chip: "RHD2132" },
      { line: "A2", chip: "unknown" },
    ];
    const { board } = await emulatedRig({ headstages: [...emulatedHeadstages(256), ...extra] });
    expect(codesOf(board.headstages)).toEqual(["unknown-chip", "too-many-channels"]);
    expect(board.headstages.ports[3].warnings[0].message).toMatch(/line D2 is left out.*256 channels/);
  });

  test("a rescan finds and calibrates a headstage that was plugged in since", async () => {
    const { board, emulator } = await emulatedRig({
      headstages: emulatedHeadstages(96),
      faults: [{ kind: "headstage-pulled", port: "A" }],
    });
    const counts = ({ ports }) => ports.map((port) => port.amplifierChannels);
    expect(counts(board.headstages)).toEqual([0, 32, 0, 0]);
    emulator.repair("headstage-pulled");
    expect(counts(await board.scan())).toEqual([64, 32, 0, 0]);
    expect(emulator.inside.chips[0].calibrated).toBe(true);
  });

  test("both halves of a 64-channel chip are right on any cable at any rate", async () => {
    for (let cableMeters = 0; cableMeters < 8.5; cableMeters += 0.7) {
      const { board, record } = await emulatedRig({
        headstages: [{ line: "C1", chip: "RHD2164", cableMeters }],
      });
      expect(Math.abs(board.headstages.ports[2].cableMeters - cableMeters)).toBeLessThan(1.5);
      for (const sampleRateHz of [30_000, 25_000, 20_000, 12_500]) {
        await board.configure({ sampleRateHz });
        const run = await board.start();
        expect((await record(run, 10)).wrongCounterSamples(), `${cableMeters} m, ${sampleRateHz} Hz`).toBe(0);
        await run.stop();
      }
    }
  });

  test("a delay set by hand is used even when it is wrong, with a warning", async () => {
    const { board, record } = await emulatedRig();
    await board.configure({ manualCableDelays: { A: 9, B: null } });
    expect(board.headstages.ports[0]).toMatchObject({
      delay: 9,
      manualDelay: true,
      chips: [{ confirmed: false }],
    });
    expect(codesOf(board.headstages)).toEqual(["bad-delay"]);
    const run = await board.start();
    expect((await record(run, 10)).wrongCounterSamples()).toBeGreaterThan(0);
    await run.stop();
    await board.configure({});
    expect(codesOf(board.headstages)).toEqual([]);
  });
});

describe("sampling", () => {
  test("each of the 17 rates gives that many samples a second", async () => {
    const { board, record } = await emulatedRig();
    expect(SAMPLE_RATES_HZ).toHaveLength(17);
    for (const sampleRateHz of SAMPLE_RATES_HZ) {
      await board.configure({ sampleRateHz });
      const run = await board.start();
      const { samples } = await record(run, 1000);
      expect(sampleRateHz - samples).toBeGreaterThanOrEqual(0);
      expect(sampleRateHz - samples).toBeLessThan(72);
      await run.stop();
    }
  });

  test("the chips hold the new band before a run begins, and the actual values are given", async () => {
    const { board, emulator } = await emulatedRig();
    const { registers } = emulator.inside.chips[0];
    expect([...registers.subarray(8, 14)]).toEqual([0x16, 0x80, 0x17, 0x80, 0x10, 0xfc]);
    const request = { sampleRateHz: 30_000, lowerHz: 100, upperHz: 5000, dspEnabled: false };
    const actual = await board.configure(request);
    expect(actual).toEqual(actualSampling(request));
    expect([actual.lowerHz / 100, actual.upperHz / 5000]).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(1, 1),
    ]);
    expect([registers[4] & 0x10, registers[8], registers[12], registers[13]]).toEqual([0, 33, 25, 0x80]);
  });

  test("warns of aliasing, and knows the rates as people type them", () => {
    expect(codesOf(actualSampling({ sampleRateHz: 15_000 }))).toEqual(["aliasing"]);
    expect(codesOf(actualSampling({}))).toEqual([]);
    expect(actualSampling({ sampleRateHz: 3333 }).sampleRateHz).toBe(10_000 / 3);
    expect(nearestSampleRate(24_414)).toBe(25_000);
  });

  test.each([
    [{ sampleRateHz: 44_100 }, "choose one of 1000, 1250"],
    [{ lowerHz: 0 }, "from 0.1 to 500 Hz"],
    [{ upperHz: Number.NaN }, "from 100 to 20000 Hz"],
    [{ lowerHz: 400, upperHz: 300 }, "must be below"],
    [{ manualCableDelays: { C: 16 } }, "port C must be a whole number from 0 to 15"],
  ])("refuses %o with the range", async (request, text) => {
    const { board } = await emulatedRig();
    await expect(board.configure(request)).rejects.toMatchObject({
      code: "bad-value",
      message: expect.stringContaining(text),
    });
  });

  test("what cannot change during a run is refused, and the run goes on", async () => {
    const { board, record } = await emulatedRig();
    const run = await board.start();
    for (const attempt of [
      () => board.configure({}),
      () => board.scan(),
      () => board.measureImpedance(),
      () => board.start(),
    ]) {
      await expect(attempt()).rejects.toMatchObject({ code: "running" });
    }
    expect((await record(run, 20)).samples).toBe(360);
    await run.stop();
    await expect(run.read()).rejects.toMatchObject({ code: "cancelled" });
    expect((await record(await board.start(), 20)).stretches[0].firstSample).toBe(0);
  });
});

describe("other inputs and status", () => {
  test("aux inputs, supply and temperature come from each chip, and a low supply is a warning", async () => {
    const headstages = [
      { line: "A1", chip: "RHD2164", celsius: 37 },
      { line: "B1", chip: "RHD2132", celsius: 22, supplyVolts: 2.7 },
    ];
    const { board, record } = await emulatedRig({ headstages });
    expect(codesOf(board.headstages)).toEqual(["low-supply"]);
    const tape = await record(await board.start(), 20);
    const volts = (type, name, scale) => tape.codes(type, name).map((code) => (code * scale).toFixed(2));
    expect(volts("aux", "B-AUX3", AUX_VOLTS_PER_COUNT)).toEqual(Array(90).fill("2.04"));
    expect(volts("supply", "A-VDD1", SUPPLY_VOLTS_PER_COUNT)).toEqual(Array(6).fill("3.30"));
    expect(volts("supply", "B-VDD1", SUPPLY_VOLTS_PER_COUNT)).toEqual(Array(6).fill("2.70"));
    const celsius = new TemperatureAverager(board.layout).push(tape.stretches[0].frames);
    expect([...celsius].map(Math.round)).toEqual([37, 22, 37, 22, 37, 22]);
  });

  test("TTL and ADC inputs follow their script to the sample, and outputs show in the frames", async () => {
    const inputs = {
      ttl: [
        {
          line: 15,
          wave: { kind: "pulses", startSeconds: 0.01, periodSeconds: 0.02, widthSeconds: 0.001, count: 3 },
        },
        { line: 2, wave: { kind: "loopback", ttlOut: 9 } },
      ],
      adc: [
        { input: 7, wave: { kind: "steps", steps: [{ atSeconds: 0.03, value: 2 }] } },
        { input: 0, wave: { kind: "sine", hz: 50, amplitude: 1, offset: 1.5 } },
      ],
    };
    const { board, record } = await emulatedRig({ inputs });
    const run = await board.start();
    const tape = await record(run, 50);
    await board.setOutputs({ ttlOut: 1 << 9 });
    await record(run, 50, tape);
    expect(onsets(tape.codes("digitalIn"), (word) => word >> 15)).toEqual([200, 600, 1000]);
    expect(onsets(tape.codes("digitalOut"), (word) => word === 1 << 9)).toEqual([1000]);
    expect(onsets(tape.codes("digitalIn"), (word) => word & 4)).toEqual([1000]);
    expect(onsets(tape.codes("adc", "ADC-07"), (code) => code * ADC_VOLTS_PER_COUNT > 1.99)).toEqual([600]);
    expect(tape.codes("adc", "ADC-00")[100] * ADC_VOLTS_PER_COUNT).toBeCloseTo(2.5, 3);
    await run.stop();
    expect(await board.readTtlInputs()).toBe(4);
  });

  test("one LED travels during a run; the lamps on TTL outputs light only if asked for", async () => {
    const { board, emulator, record } = await emulatedRig(
      { headstages: emulatedHeadstages(96) },
      { lamps: true },
    );
    expect(emulator.pins().ttlOut).toBe(0x1800);
    const run = await board.start();
    const leds = new Set();
    for (let step = 0; step < 20; step++) leds.add(await record(run, 60).then(() => emulator.pins().leds));
    expect([...leds].toSorted((a, b) => a - b)).toEqual([1, 2, 4, 8, 16, 32, 64, 128]);
    expect(emulator.pins().ttlOut).toBe(0x9800);
    await expect(board.setOutputs({ ttlOut: 1 << 13 })).rejects.toThrow("lamps");
    await run.stop();
    expect(emulator.pins()).toMatchObject({ leds: 0, ttlOut: 0x1800 });
    await board.close();
    expect(emulator.pins().ttlOut).toBe(0);
  });

  test("calls made during a read never overlap on the transport, and reads are whole KiB", async () => {
    const emulator = new EmulatedBoard({
      headstages: emulatedHeadstages(32),
      signal: { kind: "counter" },
      speed: 50,
    });
    const transport = await emulator.open();
    const board = await Board.open(transport);
    const run = await board.start();
    const seen = { now: 0, most: 0, readBytes: [] };
    for (const name of ["updateWireIns", "updateWireOuts", "trigger", "readPipe"]) {
      const call = transport[name].bind(transport);
      transport[name] = async (...args) => {
        seen.most = Math.max(seen.most, ++seen.now);
        if (name === "readPipe") seen.readBytes.push(args[1].length);
        await new Promise((done) => setTimeout(done, 1));
        await call(...args);
        seen.now--;
      };
    }
    await Promise.all(
      [1, 2, 3].flatMap((ttlOut) => [run.read(), board.setOutputs({ ttlOut, dacHighpassHz: ttlOut })]),
    );
    expect([seen.most, emulator.pins().ttlOut]).toEqual([1, 3]);
    expect(new Set(seen.readBytes.map((bytes) => bytes % 1024))).toEqual(new Set([0]));
    await board.close();
  });
});
