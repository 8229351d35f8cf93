import { createHash, randomFillSync } from "node:crypto";
import { closeSync, fdatasyncSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { bytesPerSecond, LAYOUTS, type Layout, RecordingWriter } from "@rigdeck/formats";
import { blocksOf } from "../../packages/formats/src/testing/fixtures.ts";
import {
  cpuSeconds,
  inTemporaryFolder,
  inTurns,
  median,
  printAgainst,
  printFigure,
  printHeading,
} from "./measure.ts";
import { CHANNELS, header, RATE_HZ, WORKLOAD } from "./workload.ts";

const SECONDS = 6;
const ROUNDS = 5;
const WRITES_PER_SECOND = 10;
const SAMPLES_PER_WRITE = RATE_HZ / WRITES_PER_SECOND;
const STREAMS = 8;

// A board's frame: 6 words of header, 36 results for each stream with the streams alternating, then 10 board words.
const stride = 6 + 36 * STREAMS + 10;
const columns = Array.from(
  { length: CHANNELS },
  (_, channel) => 6 + (3 + (channel % 32)) * STREAMS + (channel >> 5),
);
const ring = Array.from({ length: WRITES_PER_SECOND }, () =>
  randomFillSync(new Uint16Array(new SharedArrayBuffer(2 * stride * SAMPLES_PER_WRITE))),
);
const slowSignals = blocksOf(header, 0, SAMPLES_PER_WRITE);

function recordInto(folder: string, layout: Layout) {
  const writer = new RecordingWriter({ folder, baseName: "bench", header, layout, startedAt: new Date() });
  for (let second = 0; second < SECONDS; second++) {
    for (const words of ring) {
      writer.write({
        ...slowSignals,
        firstTimestamp: writer.samplesWritten,
        amplifier: { words, stride, columns },
      });
    }
    writer.sync();
  }
  writer.close();
}

function writePlainly(folder: string, layout: Layout, fileCount = 1) {
  const files = Array.from({ length: fileCount }, (_, index) => ({
    file: openSync(join(folder, `plain-${index}`), "w"),
    hash: createHash("sha256"),
  }));
  const length = Math.floor(bytesPerSecond(header, layout) / WRITES_PER_SECOND / fileCount);
  for (let second = 0; second < SECONDS; second++) {
    for (const words of ring) {
      for (const [index, { file, hash }] of files.entries()) {
        const bytes = new Uint8Array(words.buffer, index * length, length);
        writeSync(file, bytes);
        hash.update(bytes);
      }
    }
    for (const { file } of files) fdatasyncSync(file);
  }
  for (const { file, hash } of files) {
    hash.digest();
    closeSync(file);
  }
}

const cost = (work: typeof recordInto, layout: Layout) =>
  inTemporaryFolder(async (folder) => (await cpuSeconds(() => work(folder, layout))) / SECONDS);

printHeading(
  `Recording alone: ${WORKLOAD}`,
  "From frames in shared memory, beside a plain write, sync and SHA-256 of as many bytes; both sync each second.",
  `CPU seconds per second of signal; medians of ${ROUNDS} runs of ${SECONDS} s in turns.`,
);
for (const layout of LAYOUTS) {
  const costs = await inTurns(ROUNDS, {
    ours: () => cost(recordInto, layout),
    plain: () => cost(writePlainly, layout),
    spread: () =>
      layout === "per-channel" ? cost((folder) => writePlainly(folder, layout, CHANNELS), layout) : 0,
  });
  const [ours, plain] = [median(costs.ours), median(costs.plain)];
  printFigure(`${layout}, and plain`, `${ours.toFixed(4)}, ${plain.toFixed(4)}`);
  const spread = median(costs.spread);
  if (spread > 0) printFigure(`plain, spread over ${CHANNELS} files`, spread.toFixed(4));
  printAgainst(`recording, ${layout}: CPU beside a plain write's`, ours / plain, {
    atMost: 1.5,
    unit: "times",
  });
}
