import { setImmediate } from "node:timers/promises";
import { ReaderNotch } from "@rigdeck/dsp";
import { FormatError } from "../format-error.ts";
import type { Channel, SignalType } from "../header/header.ts";
import { type Scale, samplesPerRow, scaleOf } from "../header/signals.ts";
import type { RawValues, Window } from "../reading/recording.ts";
import type { Job } from "./job.ts";
import { createResampler } from "./processing.ts";
import { missingBetween, type Span } from "./spans.ts";
import { secondsAt } from "./time-axis.ts";

/** Filters take this many values at a time, which keeps their buffers small and in the CPU's cache. */
const FILTER_VALUES = 1 << 16;
const TIME_ROWS = 1 << 16;

/** The rows that one span gives. Its timestamp and elapsed samples are those of the first of them. */
export interface Run extends Pick<Span, "firstTimestamp" | "elapsedSamples"> {
  readonly span: Span;
  readonly firstRow: number;
  readonly rows: number;
}

/** A place where the rows go on, but time does not. */
export interface Break {
  /** The first row after it. */
  readonly row: number;
  /** Since the recording's first sample, up to the first missing one. */
  readonly elapsedSamples: number;
  /** At the recording's rate; null where time goes back. */
  readonly missingSamples: number | null;
}

/**
 * One signal type as it is exported: the chosen channels and range, filtered and resampled. Rows are sample-major,
 * and each chunk is valid only until the next is asked for.
 */
export class Series {
  readonly channels: readonly Channel[];
  readonly scale: Scale;
  readonly samplesPerRow: number;
  readonly rateHz: number;
  readonly runs: readonly Run[];
  readonly rows: number;

  constructor(
    private readonly job: Job,
    readonly type: SignalType,
  ) {
    const { header } = job.recording;
    const stored = samplesPerRow(header, type);
    this.channels = job.channels[type];
    this.scale = scaleOf(header, type);
    this.samplesPerRow = type === "amplifier" ? job.processing.samplesPerRow : stored;
    this.rateHz = header.sampleRateHz / this.samplesPerRow;
    let nextRow = 0;
    this.runs = job.spans.map((span) => {
      // A slow signal has its values at whole multiples of its step, wherever the span begins.
      const lead = Math.ceil(span.start / stored) * stored - span.start;
      const rows = Math.max(0, Math.ceil((span.samples - lead) / this.samplesPerRow));
      nextRow += rows;
      const times = {
        firstTimestamp: span.firstTimestamp + lead,
        elapsedSamples: span.elapsedSamples + lead,
      };
      return { span, firstRow: nextRow - rows, rows, ...times };
    });
    this.rows = nextRow;
  }

  get values(): number {
    return this.rows * this.channels.length;
  }

  get breaks(): Break[] {
    return this.runs.slice(1).map(({ firstRow, span }, index) => {
      const before = this.runs[index]!.span;
      const elapsedSamples = before.elapsedSamples + before.samples;
      return { row: firstRow, elapsedSamples, missingSamples: missingBetween(before, span) };
    });
  }

  /** The row at or before a moment; in a gap, the last row before it. */
  rowAt(elapsedSamples: number): number {
    const run = this.runs.findLast((candidate) => candidate.elapsedSamples <= elapsedSamples);
    if (!run) return 0;
    return (
      run.firstRow +
      Math.min(run.rows - 1, Math.floor((elapsedSamples - run.elapsedSamples) / this.samplesPerRow))
    );
  }

  /** The values as 16-bit counts. Filtered ones are rounded, and limited to that range with a warning. */
  async *counts(): AsyncGenerator<RawValues> {
    if (!this.isFiltered) {
      yield* this.eachRun((window) => valuesOf(this.job.recording.chunks(window)));
      return;
    }
    let clipped = 0;
    let counts = new Int16Array(0);
    for await (const values of this.physical()) {
      if (counts.length < values.length) counts = new Int16Array(values.length);
      clipped += roundInto(counts, values, this.scale.gain);
      yield counts.subarray(0, values.length);
    }
    if (clipped > 0)
      this.job.warn(`${clipped} filtered values overshot the range of 16 bits and were limited to it.`);
  }

  /** The values in the scale's unit. */
  physical(): AsyncGenerator<Float64Array> {
    return this.eachRun((window) =>
      this.isFiltered ? this.filtered(window) : valuesOf(this.job.recording.physicalChunks(window)),
    );
  }

  /** Each row's time in seconds: by its timestamp, or on the export's time axis. */
  async *seconds(clock: "firstTimestamp" | "elapsedSamples"): AsyncGenerator<Float64Array> {
    const { job } = this;
    const { sampleRateHz } = job.recording.header;
    const buffer = new Float64Array(TIME_ROWS);
    for (const run of this.runs) {
      for (let done = 0; done < run.rows; done += TIME_ROWS) {
        const times = buffer.subarray(0, Math.min(TIME_ROWS, run.rows - done));
        for (let row = 0; row < times.length; row++) {
          const samples = run[clock] + (done + row) * this.samplesPerRow;
          times[row] = clock === "firstTimestamp" ? samples / sampleRateHz : secondsAt(job, samples);
        }
        // Nothing here waits for a disk, so a request to cancel needs its turn.
        await setImmediate();
        yield times;
      }
    }
  }

  private get isFiltered(): boolean {
    return this.type === "amplifier" && (this.job.processing.notch !== undefined || this.samplesPerRow !== 1);
  }

  /** Writers announce lengths before the values, so a count that comes out wrong must fail the export. */
  private async *eachRun<Values extends ArrayLike<number>>(read: (window: Window) => AsyncIterable<Values>) {
    if (this.channels.length === 0) return;
    const channels = this.channels.map((channel) => channel.name);
    for (const { span, rows } of this.runs) {
      let left = rows * channels.length;
      for await (const values of read({
        type: this.type,
        channels,
        start: span.start,
        samples: span.samples,
      })) {
        left -= values.length;
        yield values;
      }
      if (left === 0) continue;
      const message = `The ${this.type} values of ${this.job.recording.path} do not match its timestamps; export a copy made by rigdeck repair.`;
      throw new FormatError("read-failed", message);
    }
  }

  /** A resampler and a notch of our own start afresh in each run; the header's notch is the reader's to apply. */
  private async *filtered(window: Window): AsyncGenerator<Float64Array> {
    const { recording, processing } = this.job;
    const { notch } = processing;
    const width = this.channels.length;
    const ownNotch =
      notch?.from === "options" && new ReaderNotch(notch.hertz, recording.header.sampleRateHz, width);
    const resampler = createResampler(processing, width);
    const step = Math.ceil(FILTER_VALUES / width) * width;
    for await (const { values } of recording.physicalChunks({ ...window, notch: notch?.from === "header" })) {
      for (let at = 0; at < values.length; at += step) {
        const part = values.subarray(at, at + step);
        if (ownNotch) ownNotch.apply(part);
        yield resampler?.push(part) ?? part;
      }
    }
    if (resampler) yield resampler.finish();
  }
}

async function* valuesOf<Values>(chunks: AsyncIterable<{ values: Values }>): AsyncGenerator<Values> {
  for await (const chunk of chunks) yield chunk.values;
}

/** Gives the number of values that did not fit. */
function roundInto(counts: Int16Array, values: Float64Array, gain: number): number {
  let clipped = 0;
  for (let index = 0; index < values.length; index++) {
    const count = Math.floor(values[index]! / gain + 0.5);
    const limited = Math.max(-32768, Math.min(32767, count));
    if (limited !== count) clipped++;
    counts[index] = limited;
  }
  return clipped;
}

/** Passes chunks through, and reports as progress which share of `totalValues` has passed. */
export function meter(job: Job, totalValues: number) {
  let doneValues = 0;
  return async function* <Values extends ArrayLike<number>>(
    chunks: AsyncIterable<Values>,
  ): AsyncGenerator<Values> {
    for await (const chunk of chunks) {
      doneValues += chunk.length;
      job.progress(doneValues / totalValues);
      yield chunk;
    }
  };
}
