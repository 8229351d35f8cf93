import { SATURATION_MICROVOLTS } from "../src/units";
import {
  addToField,
  drive,
  loadCoefficient,
  loadField,
  loadMicrovolts,
  storeField,
  storeState,
} from "./lanes";
import { Coefficient, MonitorField, SliceField } from "./layout";

/**
 * Filters and measures `rows` rows of `groups` × 4 channels. With `fresh`, filters start at the first row.
 * The rows are also added to each group's record in `slices`, which `opensSlice` empties first.
 */
export function monitor(
  input: usize,
  strideBytes: i32,
  rows: i32,
  groups: i32,
  records: usize,
  coefficients: usize,
  fresh: bool,
  slices: usize,
  opensSlice: bool,
): void {
  const notchGain = loadCoefficient(coefficients, Coefficient.NotchGain);
  const notchDamping = loadCoefficient(coefficients, Coefficient.NotchDamping);
  const notchFeedback = loadCoefficient(coefficients, Coefficient.NotchFeedback);
  const notchStepGain = loadCoefficient(coefficients, Coefficient.NotchStepGain);
  const gain = loadCoefficient(coefficients, Coefficient.CrossoverGain);
  const feedback = loadCoefficient(coefficients, Coefficient.CrossoverFeedback);
  const scale = loadCoefficient(coefficients, Coefficient.CrossoverScale);
  const stepGain = loadCoefficient(coefficients, Coefficient.CrossoverStepGain);
  const zero = f32x4.splat(0);
  const highest = f32x4.splat(Infinity);
  const lowest = f32x4.splat(-Infinity);

  for (let group = 0; group < groups; group++) {
    const record = records + group * MonitorField.Count * 16;
    let at = input + group * 8;
    let notchBand = fresh ? zero : loadField(record, MonitorField.NotchBand);
    let notchLow = fresh ? loadMicrovolts(at) : loadField(record, MonitorField.NotchLow);
    let band = fresh ? zero : loadField(record, MonitorField.CrossoverBand);
    let low = fresh ? notchLow : loadField(record, MonitorField.CrossoverLow);
    let spike = loadField(record, MonitorField.LastSpikeSample);

    // Turning the signal over for a negative threshold leaves one comparison for both signs.
    const threshold = loadField(record, MonitorField.Threshold);
    const flip = v128.and(f32x4.lt(threshold, zero), i32x4.splat(i32.MIN_VALUE));
    const level = f32x4.abs(threshold);
    let wasShort = fresh ? zero : f32x4.lt(v128.xor(spike, flip), level);

    let min = loadField(record, MonitorField.Min);
    let max = loadField(record, MonitorField.Max);
    const slice = slices + group * SliceField.Count * 16;
    let rawMin = opensSlice ? highest : loadField(slice, SliceField.RawMin);
    let rawMax = opensSlice ? lowest : loadField(slice, SliceField.RawMax);
    let lfpMin = opensSlice ? highest : loadField(slice, SliceField.LfpMin);
    let lfpMax = opensSlice ? lowest : loadField(slice, SliceField.LfpMax);
    let spikeMin = opensSlice ? highest : loadField(slice, SliceField.SpikeMin);
    let spikeMax = opensSlice ? lowest : loadField(slice, SliceField.SpikeMax);
    let widebandSquares = zero;
    let lfpSquares = zero;
    let spikeSquares = zero;
    let humSquares = zero;
    let crossings = zero;

    for (let row = 0; row < rows; row++, at += strideBytes) {
      const raw = loadMicrovolts(at);
      rawMin = f32x4.pmin(rawMin, raw);
      rawMax = f32x4.pmax(rawMax, raw);

      const notchStep = f32x4.mul(notchStepGain, drive(raw, notchBand, notchLow, notchFeedback));
      const resonance = f32x4.add(notchBand, notchStep);
      notchBand = f32x4.add(resonance, notchStep);
      notchLow = f32x4.add(notchLow, f32x4.mul(notchGain, f32x4.add(resonance, resonance)));
      const hum = f32x4.mul(notchDamping, resonance);
      const wideband = f32x4.sub(raw, hum);
      humSquares = f32x4.add(humSquares, f32x4.mul(hum, hum));
      widebandSquares = f32x4.add(widebandSquares, f32x4.mul(wideband, wideband));
      min = f32x4.pmin(min, wideband);
      max = f32x4.pmax(max, wideband);

      const driven = drive(wideband, band, low, feedback);
      const bandStep = f32x4.mul(stepGain, driven);
      const middle = f32x4.add(band, bandStep);
      band = f32x4.add(middle, bandStep);
      const lowStep = f32x4.mul(gain, middle);
      const lfp = f32x4.add(low, lowStep);
      low = f32x4.add(lfp, lowStep);
      spike = f32x4.mul(scale, driven);
      lfpSquares = f32x4.add(lfpSquares, f32x4.mul(lfp, lfp));
      spikeSquares = f32x4.add(spikeSquares, f32x4.mul(spike, spike));
      lfpMin = f32x4.pmin(lfpMin, lfp);
      lfpMax = f32x4.pmax(lfpMax, lfp);
      spikeMin = f32x4.pmin(spikeMin, spike);
      spikeMax = f32x4.pmax(spikeMax, spike);

      const isShort = f32x4.lt(v128.xor(spike, flip), level);
      crossings = i32x4.sub(crossings, v128.andnot(wasShort, isShort));
      wasShort = isShort;
    }

    const mayBeSaturated = v128.any_true(v128.or(isSaturated(rawMin), isSaturated(rawMax)));
    const saturated = mayBeSaturated ? countSaturated(input + group * 8, strideBytes, rows) : zero;

    storeState(record, MonitorField.NotchBand, notchBand);
    storeState(record, MonitorField.NotchLow, notchLow);
    storeState(record, MonitorField.CrossoverBand, band);
    storeState(record, MonitorField.CrossoverLow, low);
    storeField(record, MonitorField.LastSpikeSample, spike);
    storeField(record, MonitorField.Min, min);
    storeField(record, MonitorField.Max, max);
    addToField(record, MonitorField.WidebandSquares, widebandSquares);
    addToField(record, MonitorField.LfpSquares, lfpSquares);
    addToField(record, MonitorField.SpikeSquares, spikeSquares);
    addToField(record, MonitorField.HumSquares, humSquares);
    addToField(record, MonitorField.Saturated, f32x4.convert_i32x4_s(saturated));
    addToField(record, MonitorField.Crossings, f32x4.convert_i32x4_s(crossings));

    storeField(slice, SliceField.RawMin, rawMin);
    storeField(slice, SliceField.RawMax, rawMax);
    storeField(slice, SliceField.LfpMin, lfpMin);
    storeField(slice, SliceField.LfpMax, lfpMax);
    storeField(slice, SliceField.SpikeMin, spikeMin);
    storeField(slice, SliceField.SpikeMax, spikeMax);
    if (opensSlice) {
      for (let field: i32 = SliceField.WidebandSquares; field < SliceField.Count; field++)
        storeField(slice, field, zero);
    }
    addToField(slice, SliceField.WidebandSquares, widebandSquares);
    addToField(slice, SliceField.LfpSquares, lfpSquares);
    addToField(slice, SliceField.SpikeSquares, spikeSquares);
    addToField(slice, SliceField.HumSquares, humSquares);
    addToField(slice, SliceField.Saturated, f32x4.convert_i32x4_s(saturated));
    addToField(slice, SliceField.Crossings, f32x4.convert_i32x4_s(crossings));
  }
}

function isSaturated(microvolts: v128): v128 {
  return f32x4.le(f32x4.splat(SATURATION_MICROVOLTS as f32), f32x4.abs(microvolts));
}

/** Saturation is rare, so it has a pass of its own: the main loop has no register to spare. */
function countSaturated(at: usize, strideBytes: i32, rows: i32): v128 {
  let count = i32x4.splat(0);
  // A true comparison is -1, so subtracting it counts.
  for (let row = 0; row < rows; row++, at += strideBytes)
    count = i32x4.sub(count, isSaturated(loadMicrovolts(at)));
  return count;
}
