import { describe, expect, test } from "vitest";
import { emulatedRig, onsets } from "../driver/testing/emulated-rig.ts";
import { EmulatedBoard, emulatedHeadstages } from "../index.ts";

const microvoltsOf = (codes: number[]) => codes.map((code) => 0.195 * (code - 32768));
const rms = (values: number[]) =>
  Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const differences = (values: number[]) => values.slice(1).map((value, index) => value - values[index]);
const correlation = (a: number[], b: number[]) =>
  a.reduce((sum, value, index) => sum + value * b[index], 0) / a.length / rms(a) / rms(b);

test.each([
  [{ speed: 0 }, "options.speed"],
  [{ sped: 2 }, "sped"],
  [{ faults: [{ kind: "meteor" }] }, "options.faults[0].kind: choose from fifo-overflow, lost-bytes"],
  [{ headstages: [{ line: "A1", chip: "RHD9" }] }, "chip: choose from RHD2132, RHD2216"],
  [{ speed: "fast" }, "options.speed: expected number"],
  [{ faults: [{ kind: "lost-bytes", bytes: 3 }] }, "multiple of 2"],
  [{ headstages: Array(2).fill({ line: "A1", chip: "RHD2132" }) }, "only one chip"],
  [{ inputs: { ttl: [{ line: 16, wave: { kind: "loopback", ttlOut: 0 } }] } }, "options.inputs.ttl[0].line"],
  [{ signal: { kind: "planted", channels: [{ channel: 3 }] } }, "channel 3"],
  [{ signal: { kind: "replay", channels: 2, samples: new Int16Array(3) } }, "whole rows"],
])("refuses the options %j", (options, text) => {
  expect(() => new EmulatedBoard(options)).toThrow(
    expect.objectContaining({ code: "bad-value", message: expect.stringContaining(text) }),
  );
});

test.each([-16, 20, 272, Number.NaN])("refuses to emulate %d channels", (count) => {
  expect(() => emulatedHeadstages(count)).toThrow("multiple of 16 from 0 to 256");
});

test("a faster board waits for a slow reader instead of overflowing", async () => {
  const { board, clock, record } = await emulatedRig({ speed: 10 });
  const run = await board.start();
  const tape = await record(run, 110);
  expect(tape.samples).toBe(20_160);
  await clock.sleep(3_600_000);
  await record(run, 20, tape);
  expect(tape.samples).toBeGreaterThan(40_000);
  expect([tape.gaps, tape.wrongCounterSamples()]).toEqual([[], 0]);
});

test("inputs on the clock's time fall on other samples when the board's own clock is off", async () => {
  const inputs = {
    since: "clock",
    ttl: [{ line: 0, wave: { kind: "pulses", startSeconds: 1, periodSeconds: 1, widthSeconds: 0.01 } }],
  };
  const { board, record } = await emulatedRig({ inputs, faults: [{ kind: "clock-error", ppm: 500 }] });
  const edges = onsets((await record(await board.start(), 3000)).codes("digitalIn"), (word) => word);
  expect(differences(edges)).toEqual([20_010, 20_010]);
});

describe("replay", () => {
  const rows = Int16Array.from({ length: 3 * 5000 }, (_, index) => 37 * index);
  const reader = { sampleCount: 5000, read: (first, count) => rows.slice(3 * first, 3 * (first + count)) };

  test.each([
    ["an array", rows],
    ["a reader", reader],
  ])("from %s is exact, loops, and repeats its channels", async (_, samples) => {
    const { board, record } = await emulatedRig({ signal: { kind: "replay", channels: 3, samples } });
    const codes = (await record(await board.start(), 600)).codes("amplifier", "A-031");
    expect(codes.length).toBeGreaterThan(10_000);
    expect(codes).toEqual(codes.map((_, sample) => rows[3 * (sample % 5000) + 1] + 32768));
  });
});

describe("the neural signal", () => {
  const recordNeural = async (seed, milliseconds) => {
    const { board, record } = await emulatedRig({ signal: { kind: "neural", seed } });
    return record(await board.start(), milliseconds);
  };

  test("depends on the seed, and not on how it is read", async () => {
    const codes = (await recordNeural(5, 100)).codes("amplifier", "A-011");
    expect((await recordNeural(6, 100)).codes("amplifier", "A-011")).not.toEqual(codes);
    const { board, clock, record } = await emulatedRig({ signal: { kind: "neural", seed: 5 } });
    const run = await board.start();
    await clock.sleep(90);
    expect((await record(run, 10)).codes("amplifier", "A-011")).toEqual(codes);
  });

  test("has a field that turns over with depth, shared spikes, one dead and one noisy channel", async () => {
    const tape = await recordNeural(1, 3000);
    const traces = Array.from({ length: 32 }, (_, channel) =>
      microvoltsOf(tape.codes("amplifier", `A-${String(channel).padStart(3, "0")}`)),
    );
    expect([...traces.keys()].filter((channel) => rms(traces[channel]) < 20)).toEqual([13]);
    expect([...traces.keys()].filter((channel) => rms(differences(traces[channel])) > 20)).toEqual([6]);
    expect(correlation(traces[24], traces[25])).toBeGreaterThan(0.95);
    expect(correlation(traces[2], traces[27])).toBeLessThan(0);

    const depth = (trace, at) => trace[at] - (trace[at - 12] + trace[at + 12]) / 2;
    const spikes = traces.map((trace) => onsets([...trace.keys()], (at) => depth(trace, at) < -80));
    const busiest = [...traces.keys()]
      .filter((channel) => channel > 14 && channel < 31)
      .toSorted((a, b) => spikes[b].length - spikes[a].length)[0];
    const meanDepth = (channel) =>
      spikes[busiest].reduce((sum, at) => sum + depth(traces[channel], at), 0) / spikes[busiest].length;
    expect(spikes[busiest].length).toBeGreaterThan(15);
    expect(Math.min(meanDepth(busiest - 1), meanDepth(busiest + 1))).toBeLessThan(-25);
    expect(Math.abs(meanDepth(busiest - 10))).toBeLessThan(10);
  });
});
