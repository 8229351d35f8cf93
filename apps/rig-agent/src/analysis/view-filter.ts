import { AMPLIFIER_ZERO, amplifierCounts, type Columns, EnvelopeFilter, interleaved } from "@rigdeck/dsp";
import {
  channelSettings,
  type DisplayFilters,
  PORTS,
  type RigChannel,
  type Settings,
} from "@rigdeck/protocol";
import { FRAMES_PER_SAMPLE } from "@rigdeck/smartbox";
import { columnOf, type Run, signalsOf } from "../board/run.ts";
import type { Span } from "../ring/ring.ts";

/** Rows of a frame's values, not yet in a frame. */
export interface Rows {
  firstSample: number;
  count: number;
  values: Int16Array;
}

export interface ViewShape {
  channels: RigChannel[];
  filters: DisplayFilters;
  samplesPerRow: number;
  /** 2 for a min and a max, 1 for the sample itself. */
  valuesPerChannel: 1 | 2;
}

/** Some of a view's channels that go through one filter, and their places in the view. */
interface Group {
  places: number[];
  filter: EnvelopeFilter;
  source(span: Span): Columns;
}

/** Turns raw frames into the rows of one view. */
export class ViewFilter {
  private readonly groups: Group[];

  constructor(
    run: Run,
    settings: Settings,
    private readonly shape: ViewShape,
  ) {
    const ports = shape.filters.reference === "none" ? [undefined] : PORTS;
    const groups = [
      ...ports.map((port) => amplifierGroup(run, settings, shape, port)),
      plainGroup(run, shape),
    ];
    this.groups = groups.filter(({ places }) => places.length > 0);
  }

  push(span: Span): Rows {
    const { channels, valuesPerChannel } = this.shape;
    const width = channels.length * valuesPerChannel;
    let rows: Rows | undefined;
    for (const { places, filter, source } of this.groups) {
      const { firstSample, bins, min, max } = filter.push(source(span), span.samples, span.firstSample);
      rows ??= { firstSample, count: bins, values: new Int16Array(bins * width) };
      const { values } = rows;
      for (const [channel, place] of places.entries()) {
        for (let bin = 0, at = place * valuesPerChannel; bin < bins; bin++, at += width) {
          values[at] = amplifierCounts(min[channel * bins + bin]!);
          if (valuesPerChannel === 2) values[at + 1] = amplifierCounts(max[channel * bins + bin]!);
        }
      }
    }
    return rows!;
  }
}

function placesOf(shape: ViewShape, belongs: (channel: RigChannel) => boolean): number[] {
  return shape.channels.flatMap((channel, place) => (belongs(channel) ? [place] : []));
}

/** The view's amplifier channels on one port, which share a reference; or with no port, all of them. */
function amplifierGroup(
  run: Run,
  settings: Settings,
  shape: ViewShape,
  port: RigChannel["port"] | undefined,
): Group {
  const belongs = (channel: RigChannel) => channel.type === "amplifier" && (!port || channel.port === port);
  const places = placesOf(shape, belongs);
  const { band, notchHz, highPassHz, reference } = shape.filters;
  const peers = run.channels.filter(
    (channel) => belongs(channel) && channelSettings(settings, channel.name).enabled,
  );
  const filter = new EnvelopeFilter({
    sampleRateHz: run.sampleRateHz,
    samplesPerBin: shape.samplesPerRow,
    channels: places.map((place) => columnOf(run, shape.channels[place]!)),
    band,
    notchHz: notchHz || null,
    highpassHz: highPassHz,
    reference:
      reference === "none"
        ? undefined
        : { kind: reference, channels: peers.map((peer) => columnOf(run, peer)) },
  });
  return { places, filter, source: (span) => signalsOf(run, span.frames).amplifier };
}

/** All other channels, spread to the amplifiers' rate so that the same unfiltered envelope serves them. */
function plainGroup(run: Run, shape: ViewShape): Group {
  const places = placesOf(shape, ({ type }) => type !== "amplifier");
  const channels = places.map((place) => shape.channels[place]!);
  const indexes = channels.map((channel) => columnOf(run, channel));
  const filter = new EnvelopeFilter({
    sampleRateHz: run.sampleRateHz,
    samplesPerBin: shape.samplesPerRow,
    channels: [...places.keys()],
  });

  function source({ frames, samples }: Span): Columns {
    const signals = signalsOf(run, frames);
    const spread = new Uint16Array(samples * channels.length);
    for (const [at, { type, nativeOrder: bit }] of channels.entries()) {
      const { words, stride, columns } = signals[type];
      const [column, step] = [columns[indexes[at]!]!, FRAMES_PER_SAMPLE[type]];
      const digital = type === "digitalIn" || type === "digitalOut";
      for (let sample = 0; sample < samples; sample++) {
        const word = words[Math.floor(sample / step) * stride + column]!;
        spread[sample * channels.length + at] = digital ? AMPLIFIER_ZERO + ((word >> bit) & 1) : word;
      }
    }
    return interleaved(spread, channels.length);
  }
  return { places, filter, source };
}
