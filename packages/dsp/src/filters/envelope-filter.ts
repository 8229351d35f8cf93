import { EnvelopeField, Output } from "../../assembly/layout.ts";
import { badValue } from "../bad-value.ts";
import type { Columns } from "../columns.ts";
import { designFilters, type FilterOptions } from "./coefficients.ts";
import { type CommonReference, prepareReference } from "./common-reference.ts";
import { CHUNK_ROWS, kernel } from "./kernel.ts";
import { checkChannelCount, Lanes, recordStart } from "./lanes.ts";

export type Band = "wideband" | "lfp" | "spike";

/** The steps run in this order: reference, notch, band, high-pass. */
export interface EnvelopeOptions extends FilterOptions {
  /** Indexes into the source's `columns`, as are the reference's. */
  readonly channels: readonly number[];
  /** 1 gives the samples themselves, in both `min` and `max`. */
  readonly samplesPerBin: number;
  /** Wideband when absent. */
  readonly band?: Band;
  readonly reference?: CommonReference;
}

/** Bins in µV, channel after channel: bin `b` of the filter's channel `c` is at `c * bins + b`. The caller owns the arrays. */
export interface Envelopes {
  /** Where the first bin starts: a multiple of `samplesPerBin`. */
  readonly firstSample: number;
  readonly bins: number;
  readonly min: Float32Array;
  readonly max: Float32Array;
}

const FIELDS = EnvelopeField.Count;
const MAX_SAMPLES_PER_BIN = 2 ** 31 - 1;

/** Filters some channels of a stream and reduces them to the least and greatest value of each bin. */
export class EnvelopeFilter {
  private readonly coefficients: Float32Array;
  private readonly state: Float32Array;
  /** The sample that would continue the stream; none before the first and after a reset. */
  private nextSample: number | undefined;

  constructor(private readonly options: EnvelopeOptions) {
    const { channels, reference, samplesPerBin } = options;
    checkChannelCount(channels.length);
    checkChannelCount(reference?.channels.length ?? 0);
    if (!Number.isInteger(samplesPerBin) || samplesPerBin < 1 || samplesPerBin > MAX_SAMPLES_PER_BIN) {
      throw badValue(`A bin must hold 1 to ${MAX_SAMPLES_PER_BIN} whole samples, not ${samplesPerBin}.`);
    }
    this.coefficients = designFilters(options);
    this.state = new Float32Array(channels.length * FIELDS);
  }

  /**
   * Takes the first `rows` rows of `source`, whose row 0 is sample `firstSample`, and gives the bins that they
   * complete. Rows that do not continue the last push start afresh, as after `reset`. A stream that starts
   * inside a bin gives that bin from the samples it has.
   */
  push(source: Columns, rows: number, firstSample: number): Envelopes {
    const { channels, samplesPerBin, reference, band = "wideband" } = this.options;
    const result = this.allocate(firstSample, this.binOf(firstSample + rows) - this.binOf(firstSample));
    if (rows === 0 || channels.length === 0) return result;

    const { run, input, records, coefficients, common, bins } = kernel();
    const output = { wideband: Output.Wideband, lfp: Output.Lfp, spike: Output.Spike }[band];
    const lanes = new Lanes(source, channels, rows);
    const loadReference = prepareReference(reference, source, rows);
    const fresh = firstSample !== this.nextSample;
    if (fresh) this.emptyOpenBin();
    coefficients.set(this.coefficients);
    lanes.lendRecords(this.state, FIELDS);

    for (let row = 0; row < rows; row += CHUNK_ROWS) {
      const count = Math.min(CHUNK_ROWS, rows - row);
      const sample = firstSample + row;
      const bin = this.binOf(sample);
      loadReference(row, count);
      lanes.loadRows(row, count);
      run.envelope(
        input.byteOffset,
        lanes.strideBytes,
        count,
        lanes.groups,
        records.byteOffset,
        coefficients.byteOffset,
        Number(fresh && row === 0),
        output,
        common.byteOffset,
        samplesPerBin,
        (bin + 1) * samplesPerBin - sample,
        bins.byteOffset,
      );
      collectBins(lanes, this.binOf(sample + count) - bin, result, bin - this.binOf(firstSample));
    }
    lanes.reclaimRecords(this.state, FIELDS);
    this.nextSample = firstSample + rows;
    return result;
  }

  /** Ends the stream, at a gap or at the end of a file, and gives the unfinished bin if there is one. */
  flush(): Envelopes {
    const end = this.nextSample ?? 0;
    const result = this.allocate(end, end % this.options.samplesPerBin === 0 ? 0 : 1);
    for (let channel = 0; channel < result.min.length; channel++) {
      result.min[channel] = this.state[channel * FIELDS + EnvelopeField.Min]!;
      result.max[channel] = this.state[channel * FIELDS + EnvelopeField.Max]!;
    }
    this.reset();
    return result;
  }

  /** Drops the unfinished bin, and starts the filters again from the next sample. */
  reset() {
    this.nextSample = undefined;
  }

  private binOf(sample: number) {
    return Math.floor(sample / this.options.samplesPerBin);
  }

  private allocate(sampleInFirstBin: number, bins: number): Envelopes {
    const { channels, samplesPerBin } = this.options;
    return {
      firstSample: this.binOf(sampleInFirstBin) * samplesPerBin,
      bins,
      min: new Float32Array(channels.length * bins),
      max: new Float32Array(channels.length * bins),
    };
  }

  private emptyOpenBin() {
    for (let record = 0; record < this.state.length; record += FIELDS) {
      this.state[record + EnvelopeField.Min] = Infinity;
      this.state[record + EnvelopeField.Max] = -Infinity;
    }
  }
}

/** Moves the bins that the kernel has just closed from lane order into the result. */
function collectBins(lanes: Lanes, closed: number, into: Envelopes, firstBin: number) {
  const { bins } = kernel();
  const { min, max } = into;
  const floatsPerBin = lanes.groups * 8;
  for (let channel = 0; channel < lanes.ofChannel.length; channel++) {
    let from = recordStart(lanes.ofChannel[channel]!, 2);
    const start = channel * into.bins + firstBin;
    for (let to = start; to < start + closed; to++, from += floatsPerBin) {
      min[to] = bins[from]!;
      max[to] = bins[from + 4]!;
    }
  }
}
