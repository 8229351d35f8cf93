import { type ChannelStats, type ChannelFlag as Flagged, flagChannels, median } from "@rigdeck/dsp";
import { ChannelFlag, type ChannelQuality, type Judgement, MEASURES, type Measure } from "@rigdeck/protocol";
import type { QualitySlices } from "./quality-slices.ts";
import { portOf } from "./sample-window.ts";

/** A channel keeps a flag that it had for this much of the time. Less is a moment's artefact. */
const LASTING_SHARE = 0.1;

/** One channel in one slice. */
type Cell = ChannelStats & { readonly flags: Flagged[] };

const rounded = (value: number) => Number(value.toPrecision(3));
const sumOf = (cells: readonly Cell[], pick: (cell: Cell) => number) =>
  cells.reduce((sum, cell) => sum + pick(cell), 0);
const byMeasure = <Value>(valueFor: (measure: Measure) => Value) =>
  Object.fromEntries(MEASURES.map((measure) => [measure, valueFor(measure)])) as Record<Measure, Value>;

function measuresOf(stats: ChannelStats, sampleRateHz: number): Record<Measure, number> {
  return {
    noiseMicrovolts: stats.spikeRmsMicrovolts,
    humMicrovolts: stats.humRmsMicrovolts,
    saturatedPercent: (100 * stats.saturatedSamples) / stats.samples,
    spikesPerSecond: (stats.crossings * sampleRateHz) / stats.samples,
  };
}

/** Only one port's electrodes can be expected to look alike. */
function flagSlice(ports: readonly string[], stats: readonly ChannelStats[]): Cell[] {
  const flagsOf = (port: string) => flagChannels(stats.filter((_, at) => ports[at] === port));
  const byPort = new Map([...new Set(ports)].map((port) => [port, flagsOf(port)]));
  return stats.map((channel, at) => ({ ...channel, flags: byPort.get(ports[at]!)!.shift()! }));
}

function lastingFlags(cells: readonly Cell[]): ChannelQuality["flags"] {
  const samples = sumOf(cells, (cell) => cell.samples);
  return ChannelFlag.options.flatMap((flag) => {
    const flagged = cells.filter(({ flags }) => flags.some(({ kind }) => kind === flag));
    const share = sumOf(flagged, (cell) => cell.samples) / samples;
    if (!(share >= LASTING_SHARE)) return [];
    const { reason } = flagged[(flagged.length - 1) >> 1]!.flags.find(({ kind }) => kind === flag)!;
    return [{ flag, share: rounded(share), reason }];
  });
}

/** Each channel's measures and flags, over time and on the whole. */
export function judge(slices: QualitySlices): Judgement {
  const { names, sampleRateHz, sliceSeconds } = slices;
  const bySlice = slices.stats().map((stats) => flagSlice(names.map(portOf), stats));
  const byChannel = names.map((_, channel) => bySlice.map((cells) => cells[channel]!));
  const overTime = (value: (cell: Cell) => number) =>
    byChannel.map((cells) => cells.map((cell) => (cell.samples === 0 ? null : rounded(value(cell)))));

  const channels = byChannel.map((all, at): ChannelQuality => {
    const cells = all.filter(({ samples }) => samples > 0);
    const measures = cells.map((cell) => measuresOf(cell, sampleRateHz));
    const typical = byMeasure((measure) => rounded(median(measures.map((values) => values[measure]))));
    const saturated =
      sumOf(cells, (cell) => cell.saturatedSamples) /
      Math.max(
        1,
        sumOf(cells, (cell) => cell.samples),
      );
    return {
      name: names[at]!,
      typical: { ...typical, saturatedPercent: rounded(100 * saturated) },
      flags: lastingFlags(cells),
    };
  });
  return {
    channels,
    sliceSeconds,
    overTime: {
      ...byMeasure((measure) => overTime((cell) => measuresOf(cell, sampleRateHz)[measure])),
      flags: overTime(({ flags }) =>
        flags.reduce((bits, { kind }) => bits | (1 << ChannelFlag.options.indexOf(kind)), 0),
      ),
    },
  };
}
