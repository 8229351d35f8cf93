import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { openRecording } from "@rigdeck/formats";
import { python } from "./reference.ts";

export const rhdFilesIn = (folder: string) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".rhd"))
    .sort()
    .map((name) => join(folder, name));

/** Reads one file of the counter signal, whose timestamps are the board's, and counts the samples that are wrong. */
export async function checkCounter(path: string) {
  const recording = await openRecording(path);
  let wrong = 0;
  for await (const { start, rows, channels, values } of recording.chunks()) {
    const first = recording.timestampAt(start);
    for (let row = 0, at = 0; row < rows; row++) {
      for (let channel = 0; channel < channels; channel++, at++) {
        if (values[at] + 32768 !== ((first + row + 257 * channel) & 0xffff)) wrong++;
      }
    }
  }
  return {
    samples: recording.samples,
    channels: recording.channels.amplifier.length,
    gaps: recording.gaps.length,
    wrong,
  };
}

/** The number of samples that Neo finds in each file. */
export function samplesInNeo(paths: string[]): number[] {
  const script =
    "import sys, neo; print([neo.io.IntanIO(p).read_segment(lazy=True).analogsignals[0].shape[0] for p in sys.argv[1:]])";
  return JSON.parse(execFileSync(python, ["-c", script, ...paths], { encoding: "utf8" }));
}
