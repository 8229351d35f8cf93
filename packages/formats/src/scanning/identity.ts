import { createHash } from "node:crypto";
import { type Header, SIGNAL_TYPES } from "../header/header.ts";
import { joinedRecording } from "../reading/joined-recording.ts";
import type { Piece } from "../reading/piece.ts";

/** A recording's id is settled once its first piece holds this many samples: eight of the oldest blocks. */
export const IDENTITY_SAMPLES = 480;

const headerTexts = new WeakMap<Header, string>();

/** Spelt out field by field, so that no change to `Header` can change the ids that catalogs and links hold. */
function textOf(header: Header): string {
  let text = headerTexts.get(header);
  if (text === undefined) {
    const { version, sampleRateHz, actual, notchHz, notes, groups } = header;
    const channels = groups
      .flatMap((group) => group.channels)
      .map(({ name, customName, enabled, impedanceOhms }) => [name, customName, enabled, impedanceOhms]);
    const band = [actual.lowerHz, actual.upperHz, notchHz];
    text = JSON.stringify([version.major, version.minor, sampleRateHz, band, notes, channels]);
    headerTexts.set(header, text);
  }
  return text;
}

/** The id of the recording that begins with a piece: from its header, its first timestamp and its first samples. */
export async function identify(first: Piece): Promise<string> {
  const recording = joinedRecording([first]);
  const hash = createHash("sha256").update(
    `${first.layout} ${recording.firstTimestamp} ${textOf(recording.header)}`,
  );
  const type = SIGNAL_TYPES.find((candidate) => recording.channels[candidate].length > 0);
  const chunk = type && recording.samples > 0 && (await recording.read({ type, samples: IDENTITY_SAMPLES }));
  if (chunk) hash.update(chunk.values);
  // Noise tells any two recordings apart. Steady lines do not, which leaves the time in the name.
  const noisy =
    chunk &&
    type !== "digitalIn" &&
    type !== "digitalOut" &&
    chunk.values.some((value, at) => value !== chunk.values[at % chunk.channels]);
  if (!noisy) hash.update(recording.startTime?.local ?? "");
  return hash.digest("hex").slice(0, 20);
}
