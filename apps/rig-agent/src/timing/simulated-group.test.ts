import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { alignSessions } from "@rigdeck/formats";
import { applyPatch } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { alignmentErrorSeconds, fitErrorMs, recordGroup } from "../testing/simulated-group.ts";

const fitOf = ({ session }) => session.recordings[0].clockFit;
const alignOne = async (folder) => (await alignSessions([folder], { reference: "a" })).alignments[0];

// test/bench/alignment.bench.ts runs an hour at 30 kS/s.
test("boards 50 ppm apart align within a sample over ten minutes with pulses, and within the stated bound without", async () => {
  const folder = scratchFolder();
  const [a, b] = await recordGroup(folder, 600, [
    { name: "a", rateHz: 1000, boardPpm: -20, computerPpm: 35, sync: { sendLine: 8 } },
    {
      name: "b",
      rateHz: 1000,
      boardPpm: 30,
      computerAheadMs: 4000,
      outMs: 8,
      lateSeconds: 0.4,
      sync: { receiveLine: 0 },
    },
  ]);
  const byPulses = await alignOne(folder);
  expect(byPulses).toMatchObject({ approximate: false, wander: null, driftPpm: expect.closeTo(50, 1) });
  expect(byPulses.pulses - byPulses.pulsesMatched).toBeLessThan(5);
  expect(alignmentErrorSeconds(byPulses, b, a)).toBeLessThan(1 / 1000);

  const settings = applyPatch(b.session.settings, { sync: { receiveLine: null } });
  writeFileSync(join(b.path, "session.json"), JSON.stringify({ ...b.session, settings }));
  const byClocks = await alignOne(folder);
  expect(byClocks.approximate).toBe(true);
  expect(alignmentErrorSeconds(byClocks, b, a)).toBeLessThan(byClocks.errorSeconds);
  expect(byClocks.errorSeconds).toBeLessThan(0.02);
  for (const rig of [a, b]) expect(fitErrorMs(rig)).toBeLessThan(fitOf(rig).errorMs);
});

test("rigs at different rates align, and keep their bounds, through lost bytes and a console that is away", async () => {
  const folder = scratchFolder();
  const lost = (atSeconds) => [{ kind: "lost-bytes", bytes: 200_000, atSeconds }];
  const [a, b] = await recordGroup(folder, 30, [
    { name: "a", rateHz: 10_000, faults: lost(8), sync: { sendLine: 8 } },
    {
      name: "b",
      rateHz: 5000,
      boardPpm: 50,
      faults: lost(20),
      consoleDown: [10, 99],
      sync: { receiveLine: 3 },
    },
  ]);
  expect([a.session.gaps.length, b.session.gaps.length]).toEqual([1, 1]);
  const alignment = await alignOne(folder);
  expect(alignment.approximate).toBe(false);
  expect(alignmentErrorSeconds(alignment, b, a)).toBeLessThan(1 / 10_000);
  for (const rig of [a, b]) expect(fitErrorMs(rig)).toBeLessThan(fitOf(rig).errorMs);
  expect(fitOf(b).errorMs).toBeGreaterThan(fitOf(a).errorMs + 3);
});

test("a rig that never heard the console says whose clock it used, and its alignment has no bound", async () => {
  const folder = scratchFolder();
  const [, b] = await recordGroup(folder, 6, [
    { name: "a", rateHz: 1000 },
    { name: "b", rateHz: 1000, computerAheadMs: 4000, consoleDown: [0, 99] },
  ]);
  expect(fitOf(b).clock).toBe("rig");
  const { alignments, warnings } = await alignSessions([folder]);
  expect(alignments).toMatchObject([
    { approximate: true, errorSeconds: null, offsetSeconds: expect.closeTo(4, 1) },
  ]);
  expect(warnings.join()).toContain("no bound");
});
