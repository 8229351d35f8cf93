import { amplifierCounts, EnvelopeFilter, type Envelopes } from "@rigdeck/dsp";
import type { DisplayFilters, SampleRange } from "@rigdeck/protocol";
import { Bins } from "./bins.ts";
import { cutAtBins, type ShownChannel, widenOthers } from "./channels.ts";
import type { WindowShape } from "./overview-window.ts";
import type { PlacedPieces } from "./placed-pieces.ts";

/** `A` of `A-007`. */
export const portOf = (name: string) => name.slice(0, name.indexOf("-"));

/** How long before a window its filters are started. A high-pass below 1 Hz has not quite settled by then. */
export function settlingSeconds({ band, notchHz, highPassHz }: DisplayFilters): number {
  const highPass = highPassHz === null ? 0 : Math.min(1, 1 / highPassHz);
  return Math.max(band === "wideband" ? 0 : 0.02, notchHz === 0 ? 0 : 0.3, highPass);
}

/** One filter for the shown amplifiers of each port, since a port shares its reference. */
function filtersFor(read: readonly ShownChannel[], shape: WindowShape, sampleRateHz: number) {
  const { band, notchHz, highPassHz: highpassHz, reference: kind } = shape.filters;
  const names = read.filter(({ type }) => type === "amplifier").map(({ name }) => name);
  return [...new Set(names.map(portOf))].map((port) => {
    const peers = [...names.keys()].filter((column) => portOf(names[column]!) === port);
    const channels = peers.filter((column) => shape.channels.includes(names[column]!));
    const filter = new EnvelopeFilter({
      ...{ sampleRateHz, samplesPerBin: shape.samplesPerBin, channels, band, highpassHz },
      notchHz: notchHz || null,
      reference: kind === "none" ? undefined : { kind, channels: peers },
    });
    return { filter, places: channels.map((column) => shape.channels.indexOf(names[column]!)) };
  });
}

function addEnvelopes(
  into: Bins,
  places: readonly number[],
  { firstSample, bins, min, max }: Envelopes,
): void {
  const firstBin = firstSample / into.samplesPerBin;
  for (const [channel, place] of places.entries()) {
    for (let bin = Math.max(0, into.first - firstBin), at = channel * bins + bin; bin < bins; bin++, at++) {
      into.widen(place, firstBin + bin, amplifierCounts(min[at]!), amplifierCounts(max[at]!));
    }
  }
}

/** Bins of exactly `samplesPerBin`, from the files and through the display filters. */
export async function sampleWindow(
  pieces: PlacedPieces,
  shape: WindowShape,
  range: SampleRange,
): Promise<Bins> {
  const bins = new Bins(shape.channels.length, shape.samplesPerBin, range);
  const isShown = ({ name }: ShownChannel) => shape.channels.includes(name);
  const isAmplifier = ({ type }: ShownChannel) => type === "amplifier";
  const referenced =
    shape.filters.reference === "none" ? [] : pieces.channels.filter(isAmplifier).filter(isShown);
  const ports = new Set(referenced.map(({ name }) => portOf(name)));
  const read = pieces.channels.filter(
    (channel) => isShown(channel) || (isAmplifier(channel) && ports.has(portOf(channel.name))),
  );
  if (read.length === 0) return bins;
  const filters = filtersFor(read, shape, pieces.sampleRateHz);
  const flush = () => {
    for (const { filter, places } of filters) addEnvelopes(bins, places, filter.flush());
  };
  const placeOfRead = read.map(({ name }) => shape.channels.indexOf(name));

  const [from, to] = bins.range;
  const settled = Math.max(0, from - Math.ceil(settlingSeconds(shape.filters) * pieces.sampleRateHz));
  // Auxiliary inputs have a value for every fourth sample.
  let nextSample = settled - (settled % 4);
  for await (const blocks of pieces.read([nextSample, to], read)) {
    if (blocks.start !== nextSample) flush();
    nextSample = blocks.start + blocks.samples;
    for (const { filter, places } of filters) {
      addEnvelopes(bins, places, filter.push(blocks.amplifier!, blocks.samples, blocks.start));
    }
    for (const { bin, range: part } of cutAtBins(blocks.start, blocks.samples, bins.samplesPerBin)) {
      if (bin >= bins.first)
        widenOthers(blocks, read, part, bins.values, (at) => bins.placeOf(placeOfRead[at]!, bin));
    }
  }
  flush();
  return bins;
}
