import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { firstAtLeast } from "@rigdeck/dsp";
import { applyPatch, DEFAULT_SETTINGS } from "@rigdeck/protocol";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../../../test/support/random.ts";
import { hasOutsideReaders } from "../../../../test/support/reference.ts";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { exported, exportedRaw, readOutside, sessionFolder } from "../export/testing/exports.ts";
import { alignSessions } from "../index.ts";
import { enable, record, testHeader } from "../testing/fixtures.ts";

const START_UTC_MS = Date.UTC(2025, 0, 14, 22);
const random = seededRandom(1);
const EDGES = [0.1];
while (EDGES.at(-1) < 700) EDGES.push(EDGES.at(-1) + 0.06 + 0.24 * random());
const train = (seconds) => firstAtLeast(EDGES, seconds) % 2;

/** A session at 1000 S/s whose recordings are `[true start, length]` in seconds. Its clock fits are 5 ms late. */
function writeSession(
  group,
  rig,
  sync,
  spans,
  { input = train, output = train, trueSeconds = (own) => own } = {},
) {
  const folder = join(group, rig);
  mkdirSync(folder);
  const timeAt = (seconds) => new Date(START_UTC_MS + 1000 * seconds).toISOString();
  const recordings = spans.map(([start, seconds]) => {
    const levels = { digitalIn: input, digitalOut: output };
    const { files } = record([[0, 1000 * seconds]], {
      folder,
      startedAt: timeAt(start).slice(0, 19),
      header: testHeader({ channels: enable("DIN-00", "DOUT-00") }),
      signal: (type, _, timestamp) => levels[type]?.(start + trueSeconds(timestamp / 1000)) ?? 32768,
    });
    const fit = { firstUtcMs: START_UTC_MS + 1000 * start + 5, lastTimestamp: 1000 * seconds - 1 };
    const clockFit = { clock: "console", driftPpm: 0, errorMs: 6, stepMs: 0, ...fit };
    return { startedAt: timeAt(start), firstTimestamp: 0, samples: 1000 * seconds, files, clockFit };
  });
  const other = JSON.parse(readFileSync(join(sessionFolder().folder, "session.json"), "utf8"));
  const settings = applyPatch(DEFAULT_SETTINGS, { sync });
  const session = { ...other, id: `${rig}-1`, rig, startedAt: timeAt(spans[0][0]), settings, recordings };
  writeFileSync(join(folder, "session.json"), JSON.stringify(session));
  writeFileSync(join(folder, "events.jsonl"), "");
  return folder;
}

function pair(spans = [[2.5, 12]], options = {}, senderSpans = [[0, 18]]) {
  const group = scratchFolder();
  const sender = writeSession(group, "sender", { sendLine: 0 }, senderSpans);
  return { group, sender, receiver: writeSession(group, "receiver", { receiveLine: 0 }, spans, options) };
}

const placedAt = (seconds) => ({ approximate: false, offsetSeconds: expect.closeTo(seconds, 3) });

describe("aligning sessions", () => {
  test("places each triggered recording, against the sender unless another is named", async () => {
    const { group } = pair([
      [2.5, 3],
      [10.25, 3],
    ]);
    expect(await alignSessions([group])).toMatchObject({
      reference: { rig: "sender" },
      alignments: [placedAt(2.5), { recording: 2, ...placedAt(10.25) }],
      warnings: [],
    });
    const { alignments } = await alignSessions([group], { reference: "receiver" });
    expect(alignments).toMatchObject([placedAt(-2.5), placedAt(-2.5)]);
  });

  test("a recording that spans the sender's restart is aligned to each part", async () => {
    const { group } = pair(undefined, {}, [
      [0, 6],
      [9, 9],
    ]);
    expect((await alignSessions([group])).alignments).toMatchObject([
      { referenceRecording: 1, ...placedAt(2.5) },
      { referenceRecording: 2, ...placedAt(2.5) },
    ]);
  });

  test("a rig that sends a train of its own is aligned by the one that it receives", async () => {
    const { group } = pair();
    const output = (seconds) => train(seconds + 300);
    writeSession(group, "third", { sendLine: 0, receiveLine: 0 }, [[4, 6]], { output });
    expect((await alignSessions([group])).alignments.find(({ rig }) => rig === "third")).toMatchObject(
      placedAt(4),
    );
  });

  test.each([
    ["a loose wire", () => 0, "DIN-00 has no pulses; check the wire"],
    ["a regular train", (seconds) => Math.floor(4 * seconds) % 2, "one irregular train"],
    ["a chattering input", (seconds) => Math.round(500 * seconds) % 2, "more than 100 times a second"],
  ])("%s leaves the clocks, marked approximate and with the reason", async (_, input, reason) => {
    const { alignments, warnings } = await alignSessions([pair(undefined, { input }).group]);
    expect(alignments).toMatchObject([
      { ...placedAt(2.5), approximate: true, errorSeconds: expect.closeTo(0.012, 4) },
    ]);
    expect(warnings.join()).toContain(reason);
  });

  test("one session, none, or an unknown reference is refused with the next step", async () => {
    const { group, sender } = pair();
    await expect(alignSessions([sender])).rejects.toThrow("name at least two");
    await expect(alignSessions([scratchFolder()])).rejects.toThrow("name a session's folder");
    await expect(alignSessions([group], { reference: "nobody" })).rejects.toThrow(
      "choose from receiver, sender",
    );
  });
});

describe("an aligned export", () => {
  test("changes the times and no sample, also for a range", async () => {
    const { group, receiver } = pair();
    const plain = await exportedRaw(receiver, { startSeconds: 3 });
    const { about, samples, warnings } = await exportedRaw(receiver, { startSeconds: 3, alignTo: group });
    expect([Buffer.from(samples.buffer).equals(Buffer.from(plain.samples.buffer)), warnings]).toEqual([
      true,
      [],
    ]);
    expect(about.alignment).toMatchObject({
      reference: { rig: "sender" },
      approximate: false,
      anchors: [
        { sample: 0, seconds: expect.closeTo(5.5, 3) },
        { sample: 8999, seconds: expect.closeTo(14.499, 3) },
      ],
    });
  });

  test("follows a clock whose rate changes, which no line would", async () => {
    const trueSeconds = (own) => own + 100e-6 * 100 * Math.sin(own / 100);
    const { group, receiver } = pair([[1, 600]], { trueSeconds }, [[0, 606]]);
    const [{ residualSeconds }] = (await alignSessions([group])).alignments;
    expect(residualSeconds).toBeGreaterThan(0.005);
    const { anchors, errorSeconds } = (await exportedRaw(receiver, { alignTo: group })).about.alignment;
    expect([anchors.length, errorSeconds < 0.003]).toEqual([61, true]);
    for (const { sample, seconds } of anchors)
      expect(Math.abs(seconds - 1 - trueSeconds(sample / 1000))).toBeLessThan(0.001);
  });

  test.skipIf(!hasOutsideReaders())("has the reference's times in NWB and MAT", async () => {
    const { sender: alignTo, receiver } = pair();
    const [nwb, mat] = readOutside(
      ["nwb", (await exported(receiver, "nwb", { alignTo })).path],
      ["mat", (await exported(receiver, "mat", { alignTo })).path],
    );
    expect(Date.parse(nwb.session_start_time.value)).toBe(START_UTC_MS);
    expect(nwb.acquisition.ElectricalSeries.starting_time.value).toBeCloseTo(2.5, 3);
    expect(mat.t_amplifier).toEqual([expect.closeTo(2.5, 3), expect.closeTo(14.499, 3)]);
  });

  test("says when it is approximate, and refuses what has no time axis", async () => {
    const { sender: alignTo, receiver } = pair(undefined, { input: () => 0 });
    expect((await exportedRaw(receiver, { alignTo })).warnings.join()).toContain("approximate");
    await expect(exported(receiver, "neuroscope", { alignTo })).rejects.toThrow("no time axis");
    await expect(exported(record([[0, 60]]).folder, "raw", { alignTo })).rejects.toThrow(
      "in no Rigdeck session",
    );
  });
});
