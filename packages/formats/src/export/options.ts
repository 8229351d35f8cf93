import { FormatError } from "../format-error.ts";
import { LAYOUTS } from "../header/header.ts";
import type { ProbeFileSite } from "../side-files/probe-map.ts";
import { EXPORT_FORMATS, type ExportFormat } from "./formats.ts";

export interface ExportSubject {
  id?: string;
  /** The Latin name, such as `Mus musculus`. */
  species?: string;
  /** Male, female, unknown or other. */
  sex?: "M" | "F" | "U" | "O";
  /** As `2024-03-31`. */
  birthDate?: string;
  description?: string;
}

export interface ExportSession {
  description?: string;
  project?: string;
  experimenter?: string;
  notes?: string;
  tags?: readonly string[];
}

/** Everything but `signal` and `onProgress` is plain data, and can be sent to a worker. */
export interface ExportOptions {
  format: ExportFormat;
  /** The file for `raw`, `nwb` and `mat`; the folder for the others, and for a list of recordings. */
  destination: string;
  /**
   * In the order wanted: native or custom names, amplifier channels counted from 0, ranges of either
   * (`A-000..A-015`, `0..15`), ports (`A`) and signal types (`adc`). Default: all, in file order.
   */
  channels?: readonly string[];
  /** From the recording's first sample; the time in gaps counts. */
  startSeconds?: number;
  endSeconds?: number;
  /** `true` applies the notch that the header names, a number that of this frequency. Default: `true` only for `mat`. */
  notch?: boolean | 50 | 60;
  /** Doubles the amplifier channels' rate with a cubic spline. */
  upsample?: 2;
  /** Low-passes the amplifier channels and thins them to the nearest whole fraction of their rate. */
  lfpHz?: number;
  /** Default: the session's. */
  probe?: readonly ProbeFileSite[];
  /** The time of the first sample, in ISO 8601. Default: from `session.json`, else from the file's name. */
  startTime?: string;
  /** For a start time without an offset, such as `Europe/Berlin`. NWB falls back on this computer's, with a warning. */
  timeZone?: string;
  /** Another session's folder, or a group's: times are put on its axis. For `raw`, `nwb` and `mat`; no sample changes. */
  alignTo?: string;
  /** Each field given takes the place of what `session.json` says. */
  subject?: ExportSubject;
  session?: ExportSession;
  /** Replaces files of the same name, but never the recording's own. */
  force?: boolean;
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export const isLayout = (format: ExportFormat) => LAYOUTS.some((layout) => layout === format);

/** Refuses, with `bad-value`, options that make no sense for any recording. */
export function checkOptions(options: ExportOptions): void {
  const { format, startSeconds = 0, endSeconds = Infinity, upsample, lfpHz, notch, subject } = options;
  const resamples = upsample !== undefined || lfpHz !== undefined;
  const problem = [
    !EXPORT_FORMATS.includes(format) &&
      `There is no format "${format}"; choose from ${EXPORT_FORMATS.join(", ")}.`,
    options.destination.trim() === "" && "The destination is empty; name a file or folder.",
    !(startSeconds >= 0 && endSeconds > startSeconds) &&
      "The range must start at 0 s or later, and end after its start.",
    upsample !== undefined && upsample !== 2 && "The rate can only be doubled; give --upsample 2.",
    lfpHz !== undefined && !(lfpHz >= 1) && "The LFP rate must be at least 1 Hz.",
    upsample !== undefined && lfpHz !== undefined && "--upsample and --lfp exclude each other; choose one.",
    typeof notch === "number" && notch !== 50 && notch !== 60 && "The notch must be at 50 or 60 Hz.",
    isLayout(format) &&
      (resamples || Boolean(notch)) &&
      "Intan's layouts hold the samples as recorded; filter or resample to raw, nwb, mat or neuroscope instead.",
    options.alignTo?.trim() === "" && "The reference is empty; name a session's folder.",
    options.alignTo !== undefined &&
      (isLayout(format) || format === "neuroscope") &&
      "This format counts samples and has no time axis to align; export to raw, nwb or mat instead.",
    options.alignTo !== undefined &&
      options.startTime !== undefined &&
      "--align-to and --start-time exclude each other, since the start time is the reference's; choose one.",
    subject?.birthDate !== undefined &&
      !isDate(subject.birthDate) &&
      `"${subject.birthDate}" is no birth date; write it as 2024-03-31.`,
  ].find(Boolean);
  if (problem) throw new FormatError("bad-value", problem);
}

const isDate = (text: string) => new Date(`${text}T00:00Z`).toJSON()?.slice(0, 10) === text;
