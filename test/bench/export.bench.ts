// `rigdeck export --to raw` beside Neo and a plain copy, on one 256-channel file at 30 kS/s.
//   npx tsx test/bench/export.bench.ts [--gigabytes 1] [--rounds 3] [--alone]
// Build first. `--alone` leaves out the peers, for measuring memory on a large file; it needs twice its size on disk.
import { spawnSync } from "node:child_process";
import { randomFillSync } from "node:crypto";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { interleaved } from "@rigdeck/dsp";
import { buildHeader, hashFile, openRecording, RecordingWriter } from "@rigdeck/formats";
import { hasOutsideReaders, python } from "../support/reference.ts";

const { values: flags } = parseArgs({
  options: {
    gigabytes: { type: "string", default: "1" },
    rounds: { type: "string", default: "3" },
    alone: { type: "boolean", default: false },
  },
});

/** Neo's import is left out of its time, while Rigdeck's is that of the whole command. */
const NEO = `
import json, resource, sys, time
import numpy as np
from neo.rawio import IntanRawIO
start, cpu = time.perf_counter(), time.process_time()
reader = IntanRawIO(sys.argv[1])
reader.parse_header()
opened = time.perf_counter()
samples = reader.get_signal_size(0, 0, 0)
with open(sys.argv[2], "wb") as out:
    for first in range(0, samples, 6000):
        rows = reader.get_analogsignal_chunk(i_start=first, i_stop=min(first + 6000, samples), stream_index=0)
        rows ^= np.uint16(0x8000)
        rows.tofile(out)
print(json.dumps({"seconds": time.perf_counter() - start, "cpuSeconds": time.process_time() - cpu,
                  "openSeconds": opened - start, "peakBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss}))`;

const REPORT_USAGE = `process.on("exit", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.error(JSON.stringify({ cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakBytes: 1024 * maxRSS }));
})`;

interface Run {
  seconds: number;
  cpuSeconds?: number;
  peakBytes?: number;
  openSeconds?: number;
}

/** A program may print figures of its own as its last line. */
function run(command: string, ...args: string[]): Run {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds, ...JSON.parse(/^\{.*/m.exec(stdout + stderr)?.[0] ?? "{}") };
}

function writeSource(folder: string, bytes: number): string {
  const band = { dspCutoffHz: 1, lowerHz: 0.1, upperHz: 7500, impedanceTestHz: 1000 };
  const chips = (["A", "B", "C", "D"] as const).map((port) => ({ port, amplifiers: 64 }));
  const header = buildHeader({ sampleRateHz: 30_000, dspEnabled: true, actual: band, desired: band, chips });
  const samples = 6000;
  const noise = (rows: number, columns: number) =>
    interleaved(randomFillSync(new Uint16Array(rows * columns)), columns);
  const signals = {
    amplifier: noise(samples, 256),
    aux: noise(samples / 4, 12),
    supply: noise(samples / 60, 4),
  };
  const writer = new RecordingWriter({ folder, baseName: "source", header, layout: "traditional" });
  while (writer.bytesWritten < bytes)
    writer.write({ firstTimestamp: writer.samplesWritten, samples, ...signals });
  writer.close();
  return join(folder, "source.rhd");
}

async function measure(folder: string) {
  const source = writeSource(folder, Number(flags.gigabytes) * 1e9);
  const bytes = statSync(source).size;
  const out = join(folder, "out.dat");
  const rigdeck = resolve(import.meta.dirname, "../../bin/rigdeck.js");
  const usage = `--import=data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`;
  const contestants: Record<string, () => Run> = {
    rigdeck: () =>
      run(process.execPath, usage, rigdeck, "export", source, "--to", "raw", "--out", out, "--force"),
    ...(!flags.alone && hasOutsideReaders() && { neo: () => run(python, "-c", NEO, source, out) }),
    ...(!flags.alone && process.platform !== "win32" && { cp: () => run("cp", source, out) }),
  };
  const best: Record<string, Run> = {};
  const hashes = new Set<string>();
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const [name, contestant] of Object.entries(contestants)) {
      const result = contestant();
      if (round === 0 && name !== "cp" && !flags.alone) hashes.add(await hashFile(out));
      rmSync(out);
      if (result.seconds < (best[name]?.seconds ?? Infinity)) best[name] = result;
    }
    const start = performance.now();
    await openRecording(source);
    best.rigdeck.openSeconds = Math.min(
      best.rigdeck.openSeconds ?? Infinity,
      (performance.now() - start) / 1000,
    );
  }
  if (hashes.size > 1) throw new Error("Rigdeck and Neo wrote different samples.");
  return { bytes, best };
}

const folder = mkdtempSync(join(tmpdir(), "rigdeck-bench-"));
const { bytes, best } = await measure(folder).finally(() => rmSync(folder, { recursive: true }));
const rounded = (value: number) => (Number.isNaN(value) ? "" : Number(value.toPrecision(3)));
console.log(
  `${rounded(bytes / 1e9)} GB, best of ${flags.rounds}, on ${cpus().length} × ${cpus()[0].model}, Node ${process.version}`,
);
console.table(
  Object.entries(best).map(([name, { seconds, cpuSeconds, peakBytes, openSeconds }]) => ({
    name,
    "MB/s": rounded(bytes / 1e6 / seconds),
    seconds: rounded(seconds),
    "CPU seconds": rounded(Number(cpuSeconds)),
    "peak MB": rounded(peakBytes / 1e6),
    "opening ms": rounded(openSeconds * 1000),
    "time ÷ Rigdeck's": rounded(seconds / best.rigdeck.seconds),
  })),
);
