import { type Columns, MICROVOLTS_PER_COUNT } from "@rigdeck/dsp";
import { bell, CELL_LAYER_DEPTH } from "./field-potential.ts";
import type { Random } from "./random.ts";

const SPIKE_MS = 3;
const TROUGH_MS = 0.8;
const REFRACTORY_SECONDS = 0.003;
const SITES_PER_UNIT = 5;

/** A spike reaches this many sites on each side of the nearest. */
const FOOTPRINT_SITES = 3;

/** Waveforms as [height, ms after the trough, width in ms] of each phase, and how such cells fire. */
const CELL_TYPES = [
  {
    name: "pyramidal",
    phases: [
      [-1, 0, 0.13],
      [0.3, 0.6, 0.33],
    ],
    hz: [2, 6],
    burstChance: 0.35,
  },
  {
    name: "interneuron",
    phases: [
      [-1, 0, 0.08],
      [0.45, 0.27, 0.13],
    ],
    hz: [12, 28],
    burstChance: 0,
  },
  {
    name: "distant pyramidal",
    phases: [
      [0.15, -0.3, 0.13],
      [-0.7, 0, 0.16],
      [0.18, 0.7, 0.4],
    ],
    hz: [3, 9],
    burstChance: 0.15,
  },
  {
    name: "axon",
    phases: [
      [0.35, -0.17, 0.07],
      [-0.75, 0, 0.07],
      [0.25, 0.2, 0.1],
    ],
    hz: [4, 12],
    burstChance: 0,
  },
] as const;

/** One neuron: when it fires, and what the sites near it see. */
export class Unit {
  private readonly type: (typeof CELL_TYPES)[number];
  private readonly hz: number;
  private readonly footprint: { channel: number; counts: number; lagMs: number }[] = [];
  private templates: Float32Array[] = [];
  private sinceSpikeSeconds = 1;
  private burstIntervalSeconds = 0;
  /** The spike under way: its size, and its sample at the next row to be drawn (negative before it begins). */
  private size = 0;
  private position = 0;

  constructor(
    index: number,
    sites: number,
    channelOf: (site: number) => number | undefined,
    private readonly random: Random,
  ) {
    this.type = CELL_TYPES[index % CELL_TYPES.length]!;
    this.hz = random.between(this.type.hz[0], this.type.hz[1]);
    const spread = (0.06 + index * 0.618) % 1;
    const centre = (sites - 1) * (index % 4 === 0 ? CELL_LAYER_DEPTH + random.between(-0.1, 0.1) : spread);
    const microvolts = random.between(90, 260);
    const reachSites = random.between(0.9, 1.5);
    for (let offset = -FOOTPRINT_SITES; offset <= FOOTPRINT_SITES; offset++) {
      const channel = channelOf(Math.round(centre) + offset);
      const distance = Math.round(centre) + offset - centre;
      const counts = microvolts / (1 + (distance / reachSites) ** 2) ** 1.5 / MICROVOLTS_PER_COUNT;
      if (channel !== undefined) this.footprint.push({ channel, counts, lagMs: 0.04 * Math.abs(distance) });
    }
  }

  static countFor(sites: number) {
    return Math.ceil(sites / SITES_PER_UNIT);
  }

  setRate(sampleRateHz: number) {
    this.size = 0;
    this.templates = this.footprint.map(({ counts, lagMs }) =>
      Float32Array.from({ length: Math.floor((SPIKE_MS * sampleRateHz) / 1000) }, (_, sample) => {
        const ms = (1000 * sample) / sampleRateHz - TROUGH_MS - lagMs;
        let level = 0;
        for (const [height, atMs, widthMs] of this.type.phases) level += height * bell(ms - atMs, widthMs);
        return counts * level;
      }),
    );
  }

  /** Decides whether a spike begins within the coming `samples`, which last `seconds`. */
  step(seconds: number, samples: number, excitation: number) {
    const { random } = this;
    this.sinceSpikeSeconds += seconds;
    if (this.sinceSpikeSeconds < Math.max(REFRACTORY_SECONDS + seconds, this.burstIntervalSeconds)) return;
    const inBurst = this.burstIntervalSeconds > 0;
    if (!inBurst && random.between(0, 1) >= this.hz * excitation * seconds) return;
    // Each spike of a burst is smaller than the one before.
    this.size = inBurst ? 0.85 * this.size : random.between(0.93, 1.07);
    this.position = -Math.floor(random.between(0, samples));
    this.sinceSpikeSeconds = 0;
    this.burstIntervalSeconds =
      random.between(0, 1) < this.type.burstChance ? random.between(0.004, 0.008) : 0;
  }

  /** Adds the next `count` samples of the spike under way, from `firstRow` on. */
  draw({ words, stride, columns }: Columns, firstRow: number, count: number) {
    const { position, size, templates } = this;
    if (size === 0 || position >= templates[0]!.length) return;
    this.position += count;
    this.footprint.forEach(({ channel }, site) => {
      const template = templates[site]!;
      const end = Math.min(count, template.length - position);
      for (let row = Math.max(0, -position); row < end; row++) {
        words[(firstRow + row) * stride + columns[channel]!]! += Math.round(size * template[position + row]!);
      }
    });
  }
}
