// The work that the benchmarks share: a full SmartBox at its highest rate.
import { randomFillSync } from "node:crypto";
import { join } from "node:path";
import { interleaved } from "@rigdeck/dsp";
import { RecordingWriter } from "@rigdeck/formats";
import { faultyDisk } from "../../packages/formats/src/testing/faulty-disk.ts";
import { blocksOf, testHeader } from "../../packages/formats/src/testing/fixtures.ts";

export const CHANNELS = 256;
export const RATE_HZ = 30_000;
export const WORKLOAD = `${CHANNELS} channels at ${RATE_HZ / 1000} kS/s`;

export const header = testHeader({
  sampleRateHz: RATE_HZ,
  chips: (["A", "B", "C", "D"] as const).map((port) => ({ port, amplifiers: 64 })),
});

export const rigdeckBin = join(import.meta.dirname, "../../bin/rigdeck.js");

const SAMPLES_PER_WRITE = 600;

/** Writes noise in the traditional layout until there are at least so many bytes, and gives the file's path. */
export function writeNoise(folder: string, baseName: string, bytes: number) {
  const noise = randomFillSync(new Uint16Array(SAMPLES_PER_WRITE * CHANNELS));
  const blocks = { ...blocksOf(header, 0, SAMPLES_PER_WRITE), amplifier: interleaved(noise, CHANNELS) };
  const writer = new RecordingWriter({ folder, baseName, header, layout: "traditional" });
  do writer.write({ ...blocks, firstTimestamp: writer.samplesWritten });
  while (writer.bytesWritten < bytes);
  writer.close();
  return join(folder, `${baseName}.rhd`);
}

/** Writes one recording as many pieces of one block each, unsynced. */
export function writePieces(folder: string, pieces: number) {
  const split = { minutesPerFile: 1e-5, startedAt: new Date(), disk: faultyDisk() };
  const writer = new RecordingWriter({ folder, baseName: "split", header, layout: "traditional", ...split });
  const blocks = blocksOf(header, 0, 60);
  for (let piece = 0; piece < pieces; piece++)
    writer.write({ ...blocks, firstTimestamp: writer.samplesWritten });
  writer.close();
}
