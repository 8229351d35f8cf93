// Opening, streaming and finding recordings, and the start-up of `rigdeck inspect`. Build first.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findRecordings, openRecording, RecordingWriter, type WriterOptions } from "@rigdeck/formats";
import { faultyDisk } from "../../packages/formats/src/testing/faulty-disk.ts";
import { blocksOf, testHeader } from "../../packages/formats/src/testing/fixtures.ts";
import { hasOutsideReaders, python } from "../support/reference.ts";
import { medianCpuSeconds, printFigure, printHeading } from "./measure.ts";

const PIECES = 2000;
const NEO_OPEN = `
import sys, time
from neo.rawio import IntanRawIO
def seconds():
    start = time.perf_counter()
    IntanRawIO(filename=sys.argv[1]).parse_header()
    return time.perf_counter() - start
print(sorted(seconds() for _ in range(5))[2])`;

const root = mkdtempSync(join(tmpdir(), "rigdeck-bench-"));
const chips = (["A", "B", "C", "D"] as const).map((port) => ({ port, amplifiers: 64 }));
const header = testHeader({ sampleRateHz: 30_000, chips });

function write(name: string, samplesPerWrite: number, writes: number, options: Partial<WriterOptions> = {}) {
  const folder = join(root, name);
  mkdirSync(folder);
  const writer = new RecordingWriter({
    folder,
    header,
    baseName: name,
    layout: "traditional",
    disk: faultyDisk(),
    ...options,
  });
  const blocks = blocksOf(header, 0, samplesPerWrite);
  for (let index = 0; index < writes; index++)
    writer.write({ ...blocks, firstTimestamp: writer.samplesWritten });
  writer.close();
  return folder;
}

/** Runs the jobs in turn, so that a busy moment slows them all alike. */
async function medianMs(runs: number, ...jobs: (() => unknown)[]) {
  const times = jobs.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, job] of jobs.entries()) {
      const start = performance.now();
      await job();
      times[index]!.push(performance.now() - start);
    }
  }
  return times.map((ms) => ms.sort((a, b) => a - b)[runs >> 1]!);
}

try {
  printHeading("Reading 256 channels at 30 kS/s, from the system's cache");
  const large = join(write("large", 30_000, 68), "large.rhd");
  const megabytes = statSync(large).size / 1e6;
  const [openMs] = await medianMs(5, () => openRecording(large));
  printFigure(`opening ${Math.round(megabytes)} MB`, `${openMs!.toFixed(1)} ms`);
  if (hasOutsideReaders()) {
    const neoMs = 1000 * Number(execFileSync(python, ["-c", NEO_OPEN, large], { encoding: "utf8" }));
    printFigure(
      "Neo, and our share of that (goal: under 0.1)",
      `${neoMs.toFixed(1)} ms, ${(openMs! / neoMs).toFixed(3)}`,
    );
  }
  const recording = await openRecording(large);
  const streamSeconds = await medianCpuSeconds(async () => {
    for await (const _chunk of recording.chunks());
  }, 3);
  printFigure(
    "streaming it as sample-major int16",
    `${Math.round(megabytes / streamSeconds)} MB per CPU second`,
  );
  rmSync(large);

  const split = write("split", 60, PIECES, { minutesPerFile: 1e-5, startedAt: new Date() });
  const [findMs] = await medianMs(3, () => findRecordings(split));
  printFigure(
    `finding and joining ${PIECES} pieces (goal: 500 a second)`,
    `${Math.round((1000 * PIECES) / findMs!)} a second`,
  );

  const small = join(write("small", 600, 1), "small.rhd");
  const node =
    (...args: string[]) =>
    () =>
      execFileSync(process.execPath, args);
  const bin = join(import.meta.dirname, "../../bin/rigdeck.js");
  const [bareMs, inspectMs] = await medianMs(21, node("-e", "0"), node(bin, "inspect", small));
  const ratio = (inspectMs! / bareMs!).toFixed(2);
  printFigure(
    "rigdeck inspect beside node -e 0 (goal: within 3 times)",
    `${Math.round(inspectMs!)} / ${Math.round(bareMs!)} ms = ${ratio} times`,
  );
} finally {
  rmSync(root, { recursive: true });
}
