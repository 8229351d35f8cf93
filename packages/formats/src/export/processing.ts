import { DECIMATOR_PASSBAND, Decimator, type Resampler, SplineUpsampler } from "@rigdeck/dsp";
import { FormatError } from "../format-error.ts";
import { type Header, notchState } from "../header/header.ts";
import type { ExportOptions } from "./options.ts";

/** What is done to the amplifier channels on their way out. */
export interface Processing {
  /** The header's notch, which the reader applies as Intan's readers do, or one that the caller named. */
  readonly notch?: { readonly hertz: number; readonly from: "header" | "options" };
  /** Recorded samples for each exported one: 0.5 when upsampling, and the decimation factor for LFP. */
  readonly samplesPerRow: number;
}

export function planProcessing(
  header: Header,
  options: ExportOptions,
  warn: (message: string) => void,
): Processing {
  const notch = planNotch(header, options, warn);
  if (options.lfpHz === undefined) return { notch, samplesPerRow: options.upsample ? 0.5 : 1 };
  const factor = Math.round(header.sampleRateHz / options.lfpHz);
  if (factor < 2) {
    const message = `An LFP rate of ${options.lfpHz} Hz is too high for this recording; give at most ${hertz(header.sampleRateHz / 2)}.`;
    throw new FormatError("bad-value", message);
  }
  const rate = hertz(header.sampleRateHz / factor);
  if (rate !== hertz(options.lfpHz))
    warn(`The LFP rate is ${rate}, the nearest whole fraction of the recording's rate.`);
  return { notch, samplesPerRow: factor };
}

function planNotch(
  header: Header,
  { notch, format }: ExportOptions,
  warn: (message: string) => void,
): Processing["notch"] {
  if (!(notch ?? format === "mat")) return undefined;
  if (typeof notch === "number" && notch !== header.notchHz) return { hertz: notch, from: "options" };
  const state = notchState(header);
  if (state === "not-applied") return { hertz: header.notchHz, from: "header" };
  if (notch && state === "applied")
    warn("The samples were saved with their notch, so it was not applied again.");
  if (notch && state === "none")
    warn("The header names no notch, so none was applied; choose one with --notch-hz.");
  return undefined;
}

export function createResampler({ samplesPerRow }: Processing, channels: number): Resampler | undefined {
  if (samplesPerRow === 1) return undefined;
  return samplesPerRow < 1 ? new SplineUpsampler(channels) : new Decimator(channels, samplesPerRow);
}

/** Every filter that the exported amplifier samples have been through, in order and in words. */
export function describeFilters(header: Header, { notch, samplesPerRow }: Processing): string[] {
  const { lowerHz, upperHz, dspCutoffHz } = header.actual;
  const rateHz = header.sampleRateHz / samplesPerRow;
  return [
    `amplifier band ${hertz(lowerHz)} to ${hertz(upperHz)}`,
    header.dspEnabled && `offset removal on the chip at ${hertz(dspCutoffHz)}`,
    notchState(header) === "applied" && `${header.notchHz} Hz notch while recording`,
    notch && `${notch.hertz} Hz notch, 10 Hz wide`,
    samplesPerRow < 1 && "rate doubled by a cubic spline",
    samplesPerRow > 1 &&
      `zero-phase FIR low-pass, flat to ${hertz(DECIMATOR_PASSBAND * rateHz)} and 80 dB down from ${hertz(rateHz / 2)}, then 1 sample in ${samplesPerRow}`,
  ].filter((filter) => typeof filter === "string");
}

const hertz = (value: number) => `${Number(value.toPrecision(6))} Hz`;
