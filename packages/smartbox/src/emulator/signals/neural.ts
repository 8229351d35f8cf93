import { AMPLIFIER_ZERO, type Columns, MICROVOLTS_PER_COUNT } from "@rigdeck/dsp";
import type { SignalSpec } from "../options.ts";
import { FieldPotential } from "./field-potential.ts";
import { Random } from "./random.ts";
import type { Signal } from "./signal.ts";
import { Unit } from "./units.ts";

/** Slow parts are worked out about this often and joined by straight lines. */
const KNOTS_PER_SECOND = 1000;

const NOISE_TABLE_SAMPLES = 1 << 13;
const FRACTION_BITS = 8;

/** The RMS of the noise, the peak of the mains hum, and how much of the brain a site sees. */
const SITE_KINDS = [
  { name: "good", noiseMicrovolts: 7, humMicrovolts: 9, pickup: 1 },
  { name: "dead", noiseMicrovolts: 0.6, humMicrovolts: 0, pickup: 0 },
  { name: "noisy", noiseMicrovolts: 45, humMicrovolts: 110, pickup: 1 },
] as const;

const DEAD_CHANNEL = 13;
const NOISY_CHANNEL = 6;

const kindOf = (channel: number) => (channel === DEAD_CHANNEL ? 1 : channel === NOISY_CHANNEL ? 2 : 0);
const toFixedPoint = (microvolts: number) => (microvolts * 2 ** FRACTION_BITS) / MICROVOLTS_PER_COUNT;

/** One table of slightly smoothed noise for each kind of site, end to end, in fixed-point counts. */
function noiseTables(random: Random) {
  let previous = 0;
  return Int32Array.from({ length: SITE_KINDS.length * NOISE_TABLE_SAMPLES }, (_, index) => {
    previous = 0.45 * previous + Math.sqrt(1 - 0.45 ** 2) * random.normal();
    return toFixedPoint(previous * SITE_KINDS[Math.floor(index / NOISE_TABLE_SAMPLES)]!.noiseMicrovolts);
  });
}

/**
 * Linear probes in the hippocampus, one on each chip: field potentials, units, noise and mains hum.
 * A sample costs two additions and a look-up: all else happens once a knot. The brain goes on from run to run.
 */
export class NeuralSignal implements Signal {
  private readonly random: Random;
  private readonly probes: { field: FieldPotential; units: Unit[]; firstChannel: number }[] = [];
  private readonly noise: Int32Array;
  private readonly humGains: Float64Array;
  private readonly fieldMicrovolts: Float64Array;
  private readonly levels: Int32Array;
  private readonly slopes: Int32Array;
  private readonly noisePositions: Int32Array;
  private sampleRateHz = 0;
  private samplesToKnot = 0;
  private mainsRadians = 0;

  constructor(
    private readonly spec: SignalSpec<"neural">,
    sitesPerProbe: number[],
  ) {
    const random = new Random(spec.seed);
    let channels = 0;
    for (const sites of sitesPerProbe) {
      const firstChannel = channels;
      const channelOf = (site: number) =>
        site >= 0 && site < sites && firstChannel + site !== DEAD_CHANNEL ? firstChannel + site : undefined;
      const units = Array.from(
        { length: Unit.countFor(sites) },
        (_, index) => new Unit(index, sites, channelOf, random),
      );
      this.probes.push({ field: new FieldPotential(sites, random), units, firstChannel });
      channels += sites;
    }
    this.random = random;
    this.noise = noiseTables(random);
    this.humGains = Float64Array.from(
      { length: channels },
      (_, channel) => SITE_KINDS[kindOf(channel)].humMicrovolts * random.between(0.6, 1.4),
    );
    this.fieldMicrovolts = new Float64Array(channels);
    this.levels = new Int32Array(channels).fill(AMPLIFIER_ZERO << FRACTION_BITS);
    this.slopes = new Int32Array(channels);
    this.noisePositions = new Int32Array(channels);
  }

  fill(target: Columns, _firstSample: number, count: number, sampleRateHz: number) {
    if (sampleRateHz !== this.sampleRateHz) {
      this.sampleRateHz = sampleRateHz;
      for (const { units } of this.probes) for (const unit of units) unit.setRate(sampleRateHz);
    }
    for (let row = 0; row < count; ) {
      if (this.samplesToKnot === 0) this.planNextKnot();
      const rows = Math.min(count - row, this.samplesToKnot);
      this.drawBackground(target, row, rows);
      for (const { units } of this.probes) for (const unit of units) unit.draw(target, row, rows);
      this.samplesToKnot -= rows;
      row += rows;
    }
  }

  private planNextKnot() {
    const samples = Math.max(1, Math.floor(this.sampleRateHz / KNOTS_PER_SECOND));
    const seconds = samples / this.sampleRateHz;
    for (const { field, units, firstChannel } of this.probes) {
      field.step(seconds, this.fieldMicrovolts, firstChannel);
      for (const unit of units) unit.step(seconds, samples, field.excitation);
    }
    this.mainsRadians = (this.mainsRadians + 2 * Math.PI * this.spec.mainsHz * seconds) % (2 * Math.PI);
    const hum = Math.sin(this.mainsRadians) + 0.2 * Math.sin(3 * this.mainsRadians);
    const { levels, slopes, noisePositions, fieldMicrovolts, humGains, random } = this;
    for (let channel = 0; channel < levels.length; channel++) {
      const kind = kindOf(channel);
      const microvolts = SITE_KINDS[kind].pickup * fieldMicrovolts[channel]! + humGains[channel]! * hum;
      const goal = (AMPLIFIER_ZERO << FRACTION_BITS) + toFixedPoint(microvolts);
      slopes[channel] = (goal - levels[channel]!) / samples;
      // A fresh place in the table at every knot keeps the noise from repeating or being shared.
      noisePositions[channel] =
        kind * NOISE_TABLE_SAMPLES + (random.bits() % (NOISE_TABLE_SAMPLES - samples));
    }
    this.samplesToKnot = samples;
  }

  private drawBackground({ words, stride, columns }: Columns, firstRow: number, rows: number) {
    const { levels, slopes, noise, noisePositions } = this;
    for (let channel = 0; channel < levels.length; channel++) {
      const slope = slopes[channel]!;
      let level = levels[channel]!;
      let position = noisePositions[channel]!;
      let at = (firstRow * stride + columns[channel]!) | 0;
      for (const end = position + rows; position < end; position++) {
        words[at] = (level + noise[position]!) >> FRACTION_BITS;
        level = (level + slope) | 0;
        at = (at + stride) | 0;
      }
      levels[channel] = level;
      noisePositions[channel] = position;
    }
  }
}
