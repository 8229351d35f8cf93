import { EXPORT_FORMATS, type ExportOptions } from "@rigdeck/formats/export";
import { parseDuration, parseQuantity } from "@rigdeck/protocol/quantities";
import { UsageError } from "../terminal/failure.ts";

type TextFlag =
  | "start"
  | "end"
  | "duration"
  | "notchHz"
  | "upsample"
  | "lfp"
  | "probe"
  | "startTime"
  | "timezone"
  | "alignTo"
  | "subject"
  | "species"
  | "sex"
  | "birthDate"
  | "experimenter"
  | "description";

export interface OptionFlags extends Partial<Record<TextFlag, string>> {
  to: string;
  out: string;
  force?: boolean;
  channels?: string[];
  notch?: boolean;
}

const ifGiven = <T>(text: string | undefined, read: (text: string) => T) =>
  text === undefined ? undefined : read(text);

const hertz = (text: string) => parseQuantity(text, "Hz");

/** Zero is the one time that needs no unit. */
const seconds = (text: string) => (text.trim() === "0" ? 0 : parseDuration(text));

/** Reads the flags of `rigdeck export` as people type them. */
export async function toExportOptions(flags: OptionFlags): Promise<ExportOptions> {
  const startSeconds = ifGiven(flags.start, seconds);
  return {
    format: oneOf("--to", flags.to.toLowerCase(), EXPORT_FORMATS),
    destination: flags.out,
    force: flags.force,
    channels: flags.channels,
    startSeconds,
    endSeconds:
      ifGiven(flags.end, seconds) ?? ifGiven(flags.duration, (text) => (startSeconds ?? 0) + seconds(text)),
    notch:
      ifGiven(flags.notchHz, (text) => oneOf("--notch-hz", hertz(text), [50, 60] as const)) ?? flags.notch,
    upsample: ifGiven(flags.upsample, (text) =>
      oneOf("--upsample", parseQuantity(text.replace(/x$/i, "")), [2] as const),
    ),
    lfpHz: ifGiven(flags.lfp, hertz),
    probe: await ifGiven(flags.probe, async (path) =>
      (await import("./export-probe.ts")).readProbeFile(path),
    ),
    startTime: flags.startTime,
    timeZone: flags.timezone,
    alignTo: flags.alignTo,
    subject: {
      id: flags.subject,
      species: flags.species,
      sex: ifGiven(flags.sex, readSex),
      birthDate: flags.birthDate,
    },
    session: { experimenter: flags.experimenter, description: flags.description },
  };
}

function oneOf<T>(flag: string, value: unknown, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  throw new UsageError(`${flag} cannot be "${value}"; choose from ${choices.join(", ")}.`);
}

function readSex(text: string) {
  const initial = /^(male|female|other|unknown)$/i.test(text) ? text[0]! : text;
  return oneOf("--sex", initial.toUpperCase(), ["M", "F", "O", "U"] as const);
}
