import { localDisk } from "@rigdeck/formats";
import { DEFAULT_SETTINGS } from "@rigdeck/protocol";
import { emulatedHeadstages } from "@rigdeck/smartbox";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { BoardHost } from "../board/board-host.ts";
import { Ring } from "../ring/ring.ts";
import { expectCounterSignal, until } from "../testing/test-rig.ts";
import { headerFor } from "./header.ts";
import { JobWriter } from "./job-writer.ts";

/** A board with a buffer of 0.3 s, and a writer that works only when the test lets it. */
async function stall() {
  const board = new BoardHost(() => {});
  onTestFinished(() => board.close());
  const emulator = { headstages: emulatedHeadstages(16), signal: { kind: "counter" } };
  const header = headerFor(DEFAULT_SETTINGS, await board.connect({ emulator }, DEFAULT_SETTINGS), []);
  const run = await board.start(1, 0.3);
  const folder = scratchFolder();
  const gaps = [];
  const where = {
    folder,
    baseName: "rat",
    layout: "traditional",
    splitMinutes: 1,
    startedAtUtcMs: Date.now(),
  };
  const job = { id: 0, run, header, fromSample: 0, untilSample: Infinity, zeroSample: 0, ...where };
  const writer = new JobWriter(job, localDisk, (news) => news.kind === "gap" && gaps.push(news.gap));
  const ring = new Ring(run.ring);
  writer.hold();
  board.pump();
  await until(() => ring.reachedSample > 9000);
  const finish = () => {
    const end = ring.reachedSample;
    writer.finishAt(end);
    while (writer.turn() !== "done");
    return end;
  };
  return { writer, ring, folder, gaps, finish };
}

test("the board is read on while the disk stalls, and what did not fit is a gap of exactly its length", async () => {
  const { writer, ring, folder, gaps, finish } = await stall();
  expect(ring.backlogBlocks).toBe(100);
  const resumedAt = ring.reachedSample;
  writer.turn();
  await until(() => ring.backlogBlocks > 0);
  const end = finish();

  const stretches = await expectCounterSignal(folder);
  expect(stretches.map(({ firstTimestamp }) => firstTimestamp)).toEqual([0, resumedAt]);
  expect(gaps[0]).toMatchObject({
    firstTimestamp: 6000,
    samples: resumedAt - 6000,
    cause: expect.stringMatching(/disk/),
  });
  expect([...stretches, ...gaps].reduce((sum, { samples }) => sum + samples, 0)).toBe(end);
});

test("samples dropped at the very end of a recording are a gap too", async () => {
  const { folder, gaps, finish } = await stall();
  const end = finish();
  expect(await expectCounterSignal(folder)).toEqual([{ firstTimestamp: 0, samples: 6000 }]);
  expect(gaps).toMatchObject([{ firstTimestamp: 6000, samples: end - 6000 }]);
});
