// What recording costs beside the least that it could: a plain write, sync and SHA-256 of the same bytes.
import { createHash, randomFillSync } from "node:crypto";
import { closeSync, fdatasyncSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bytesPerSecond, LAYOUTS, type Layout, RecordingWriter } from "@rigdeck/formats";
import { blocksOf, testHeader } from "../../packages/formats/src/testing/fixtures.ts";
import { cpuSeconds, printFigure, printHeading } from "./measure.ts";

const SECONDS = 8;
const ROUNDS = 5;
const WRITES_PER_SECOND = 10;
const SAMPLES_PER_WRITE = 30_000 / WRITES_PER_SECOND;
const STREAMS = 8;

const chips = (["A", "B", "C", "D"] as const).map((port) => ({ port, amplifiers: 64 }));
const header = testHeader({ sampleRateHz: 30_000, chips });

// A board's frame: 6 words of header, 36 results for each stream with the streams alternating, then 10 board words.
const stride = 6 + 36 * STREAMS + 10;
const columns = Array.from(
  { length: 256 },
  (_, channel) => 6 + (3 + (channel % 32)) * STREAMS + (channel >> 5),
);
const ring = Array.from({ length: WRITES_PER_SECOND }, () =>
  randomFillSync(new Uint16Array(stride * SAMPLES_PER_WRITE)),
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

function writePlainly(folder: string, layout: Layout) {
  const file = openSync(join(folder, "plain"), "w");
  const hash = createHash("sha256");
  for (let second = 0; second < SECONDS; second++) {
    for (const words of ring) {
      const bytes = new Uint8Array(words.buffer, 0, bytesPerSecond(header, layout) / WRITES_PER_SECOND);
      writeSync(file, bytes);
      hash.update(bytes);
    }
    fdatasyncSync(file);
  }
  hash.digest();
  closeSync(file);
}

async function cost(work: typeof recordInto, layout: Layout) {
  const folder = mkdtempSync(join(tmpdir(), "rigdeck-bench-"));
  try {
    return (await cpuSeconds(() => work(folder, layout))) / SECONDS;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1]!;

printHeading(
  "Recording 256 channels at 30 kS/s from board frames, synced every second (CPU seconds per second)",
);
for (const layout of LAYOUTS) {
  const [ours, plain]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await cost(recordInto, layout));
    plain.push(await cost(writePlainly, layout));
  }
  const ratio = (median(ours) / median(plain)).toFixed(2);
  printFigure(
    `${layout}, beside plain (goal: within 1.5 times)`,
    `${median(ours).toFixed(4)} / ${median(plain).toFixed(4)} = ${ratio} times`,
  );
}
