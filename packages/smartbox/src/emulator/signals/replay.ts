import { AMPLIFIER_ZERO } from "@rigdeck/dsp";
import { BoardError } from "../../board-error.ts";
import type { SignalSpec } from "../options.ts";
import type { Signal } from "./signal.ts";

/** How many samples are asked of a reader at a time. */
const WINDOW_SAMPLES = 4096;

/** Plays a recording in a loop from the start of each run; channel c gets the recording's channel c mod n. */
export function replaySignal({ channels, samples }: SignalSpec<"replay">): Signal {
  const sampleCount = "read" in samples ? samples.sampleCount : samples.length / channels;
  let window = { first: 0, rows: "read" in samples ? new Int16Array(0) : samples };

  function moveWindowTo(sample: number) {
    if (!("read" in samples)) return;
    if (sample >= window.first && (sample - window.first) * channels < window.rows.length) return;
    const count = Math.min(WINDOW_SAMPLES, sampleCount - sample);
    const rows = samples.read(sample, count);
    if (rows.length !== count * channels) {
      throw new BoardError("bad-value", `The recording to replay cannot be read from sample ${sample} on.`);
    }
    window = { first: sample, rows };
  }

  return {
    fill({ words, stride, columns }, firstSample, count) {
      for (let row = 0; row < count; row++) {
        const sample = (firstSample + row) % sampleCount;
        moveWindowTo(sample);
        const { first, rows } = window;
        const from = (sample - first) * channels;
        for (let channel = 0, source = 0; channel < columns.length; channel++) {
          words[row * stride + columns[channel]!] = rows[from + source]! + AMPLIFIER_ZERO;
          if (++source === channels) source = 0;
        }
      }
    },
  };
}
