// The kernel's work in plain double precision, one sample at a time, with textbook biquads and Intan's own
// formulas. It shares no arithmetic with the kernel, and has the same interface.
import { median } from "../../median.ts";
import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT, SATURATION_MICROVOLTS } from "../../units.ts";
import { CROSSOVER_HZ } from "../coefficients.ts";

const microvoltsAt = ({ words, stride, columns }, row, channel) =>
  (words[row * stride + columns[channel]] - AMPLIFIER_ZERO) * MICROVOLTS_PER_COUNT;

/** Each filter starts as if its first input had always been there. */
function biquad([b0, b1, b2, a1, a2]) {
  let [x1, x2, y1, y2] = [];
  return (x) => {
    if (x1 === undefined) {
      x1 = x2 = x;
      y1 = y2 = (x * (b0 + b1 + b2)) / (1 + a1 + a2);
    }
    const y = b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2;
    [x2, x1, y2, y1] = [x1, x, y1, y];
    return y;
  };
}

function notch({ sampleRateHz, notchHz }) {
  if (!notchHz) return (x) => x;
  const d = Math.exp((-10 * Math.PI) / sampleRateHz);
  const b0 = (1 + d * d) / 2;
  const b1 = -(1 + d * d) * Math.cos((2 * Math.PI * notchHz) / sampleRateHz);
  return biquad([b0, b1, b0, b1, d * d]);
}

function bandFilter({ sampleRateHz }, band = "wideband") {
  if (band === "wideband") return (x) => x;
  const k = Math.tan((Math.PI * CROSSOVER_HZ) / sampleRateHz);
  const top = band === "lfp" ? [k * k, 2 * k * k, k * k] : [1, -2, 1];
  const a0 = 1 + Math.SQRT2 * k + k * k;
  return biquad([...top, 2 * (k * k - 1), 1 - Math.SQRT2 * k + k * k].map((value) => value / a0));
}

function highpass({ sampleRateHz, highpassHz }) {
  if (!highpassHz) return (x) => x;
  const a = Math.exp((-2 * Math.PI * highpassHz) / sampleRateHz);
  let baseline = null;
  return (x) => {
    baseline ??= x;
    const y = x - baseline;
    baseline = a * baseline + (1 - a) * x;
    return y;
  };
}

const rms = (values) =>
  Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / (values.length || 1));
const extreme = (pick, values) => (values.length ? values.reduce((a, b) => pick(a, b)) : 0);

export class ReferenceMonitor {
  thresholds = [];

  constructor(readonly options) {
    this.periods = Array.from({ length: options.channelCount }, () => []);
    this.reset();
  }

  setThresholds(microvolts) {
    this.thresholds = microvolts;
  }

  reset() {
    this.filters = this.periods.map(() => ({
      notch: notch(this.options),
      lfp: bandFilter(this.options, "lfp"),
      spike: bandFilter(this.options, "spike"),
      last: NaN,
    }));
  }

  push(source, rows) {
    this.filters.forEach((filters, channel) => {
      const h = this.thresholds[channel] ?? NaN;
      for (let row = 0; row < rows; row++) {
        const raw = microvoltsAt(source, row, channel);
        const wideband = filters.notch(raw);
        const spike = filters.spike(wideband);
        const crossed = h >= 0 ? filters.last < h && h <= spike : filters.last > h && h >= spike;
        filters.last = spike;
        this.periods[channel].push({ raw, wideband, lfp: filters.lfp(wideband), spike, crossed });
      }
    });
  }

  take() {
    return this.periods.map((period) => {
      const samples = period.splice(0);
      const wideband = samples.map((sample) => sample.wideband);
      return {
        samples: samples.length,
        minMicrovolts: extreme(Math.min, wideband),
        maxMicrovolts: extreme(Math.max, wideband),
        widebandRmsMicrovolts: rms(wideband),
        lfpRmsMicrovolts: rms(samples.map((sample) => sample.lfp)),
        spikeRmsMicrovolts: rms(samples.map((sample) => sample.spike)),
        humRmsMicrovolts: rms(samples.map((sample) => sample.raw - sample.wideband)),
        saturatedSamples: samples.filter((sample) => Math.abs(sample.raw) >= SATURATION_MICROVOLTS).length,
        crossings: samples.filter((sample) => sample.crossed).length,
      };
    });
  }
}

export class ReferenceEnvelopeFilter {
  constructor(readonly options) {
    this.reset();
  }

  reset() {
    const { options } = this;
    this.nextSample = undefined;
    this.open = options.channels.map(() => []);
    this.chains = options.channels.map(() => [
      notch(options),
      bandFilter(options, options.band),
      highpass(options),
    ]);
  }

  push(source, rows, firstSample) {
    const { channels, samplesPerBin } = this.options;
    if (rows > 0 && firstSample !== this.nextSample) this.reset();
    const closed = channels.map(() => []);
    for (let row = 0; row < rows; row++) {
      const common = this.common(source, row);
      this.nextSample = firstSample + row + 1;
      channels.forEach((channel, index) => {
        const referenced = microvoltsAt(source, row, channel) - common;
        this.open[index].push(this.chains[index].reduce((value, filter) => filter(value), referenced));
        if (this.nextSample % samplesPerBin === 0) closed[index].push(this.open[index].splice(0));
      });
    }
    return this.envelopes(firstSample, closed);
  }

  flush() {
    const last = this.envelopes(
      this.nextSample ?? 0,
      this.open.map((bin) => (bin.length ? [bin] : [])),
    );
    this.reset();
    return last;
  }

  common(source, row) {
    const { reference } = this.options;
    if (!reference?.channels.length) return 0;
    const values = reference.channels.map((channel) => microvoltsAt(source, row, channel));
    return reference.kind === "median" ? median(values) : values.reduce((a, b) => a + b) / values.length;
  }

  envelopes(sample, binsOfChannels) {
    const { samplesPerBin } = this.options;
    return {
      firstSample: Math.floor(sample / samplesPerBin) * samplesPerBin,
      bins: binsOfChannels[0].length,
      min: Float64Array.from(binsOfChannels.flat(), (bin) => extreme(Math.min, bin)),
      max: Float64Array.from(binsOfChannels.flat(), (bin) => extreme(Math.max, bin)),
    };
  }
}
