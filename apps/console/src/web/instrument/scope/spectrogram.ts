import { DECIMATOR_PASSBAND, powerSpectrum } from "@rigdeck/dsp";
import { FRAME_SCALES, type Frame } from "@rigdeck/protocol";
import { clamp } from "../traces/scales.ts";
import { RecentSamples } from "./recent-samples.ts";

const SEGMENT_SAMPLES = 512;
const LINES_PER_SECOND = 4;
export const SPECTROGRAM_SECONDS = 15;
export const SPECTROGRAM_LINES = SPECTROGRAM_SECONDS * LINES_PER_SECOND;
/** The spectrum is the mean of this many lines. */
const MEAN_LINES = 8;

/** The strongest decimation that leaves everything up to `topHz` untouched. */
export function decimationFor(topHz: number, sampleRateHz: number): number {
  return clamp(Math.floor((DECIMATOR_PASSBAND * sampleRateHz) / topHz), 1, 100);
}

/** The power spectra of one channel's last seconds, in µV²/Hz. */
export class Spectrogram {
  readonly binHz: number;
  /** Newest first. */
  readonly lines: Float64Array[] = [];
  private readonly rateHz: number;
  private readonly samplesPerLine: number;
  private readonly signal: RecentSamples;
  private samplesSinceLine = 0;

  constructor(like: Pick<Frame, "sampleRateHz" | "samplesPerRow">) {
    this.rateHz = like.sampleRateHz / like.samplesPerRow;
    this.binHz = this.rateHz / SEGMENT_SAMPLES;
    this.samplesPerLine = this.rateHz / LINES_PER_SECOND;
    this.signal = new RecentSamples(Math.ceil(Math.max(SEGMENT_SAMPLES, this.samplesPerLine)));
  }

  fits(frame: Frame): boolean {
    return frame.sampleRateHz / frame.samplesPerRow === this.rateHz;
  }

  append(frame: Frame): void {
    this.signal.append(frame, 0, FRAME_SCALES.amplifier.gain);
    this.samplesSinceLine += frame.rows;
    if (this.samplesSinceLine < this.samplesPerLine || this.signal.length < SEGMENT_SAMPLES) return;
    this.samplesSinceLine %= this.samplesPerLine;
    this.lines.unshift(powerSpectrum(this.signal.last(), this.rateHz, SEGMENT_SAMPLES).density);
    this.lines.splice(SPECTROGRAM_LINES);
  }

  /** The mean of the last two seconds up to `topHz`; empty before the first line. */
  spectrum(topHz: number): Float64Array {
    const recent = this.lines.slice(0, MEAN_LINES);
    const bins = Math.min(recent[0]?.length ?? 0, Math.floor(topHz / this.binHz) + 1);
    return Float64Array.from(
      { length: bins },
      (_, bin) => recent.reduce((sum, line) => sum + line[bin]!, 0) / recent.length,
    );
  }
}
