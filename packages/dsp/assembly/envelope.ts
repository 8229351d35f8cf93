import { drive, loadCoefficient, loadField, loadMicrovolts, storeField, storeState } from "./lanes";
import { Coefficient, EnvelopeField, Output } from "./layout";

/**
 * Subtracts each row's float in `common`, filters, and folds the rows into bins of `binRows`, of which the
 * open one lacks `rowsToClose`. Every closed bin adds to `bins` four minima and four maxima for each group.
 */
export function envelope(
  input: usize,
  strideBytes: i32,
  rows: i32,
  groups: i32,
  records: usize,
  coefficients: usize,
  fresh: bool,
  output: Output,
  common: usize,
  binRows: i32,
  rowsToClose: i32,
  bins: usize,
): void {
  const notchGain = loadCoefficient(coefficients, Coefficient.NotchGain);
  const notchDamping = loadCoefficient(coefficients, Coefficient.NotchDamping);
  const notchFeedback = loadCoefficient(coefficients, Coefficient.NotchFeedback);
  const notchStepGain = loadCoefficient(coefficients, Coefficient.NotchStepGain);
  const gain = loadCoefficient(coefficients, Coefficient.CrossoverGain);
  const feedback = loadCoefficient(coefficients, Coefficient.CrossoverFeedback);
  const scale = loadCoefficient(coefficients, Coefficient.CrossoverScale);
  const stepGain = loadCoefficient(coefficients, Coefficient.CrossoverStepGain);
  const highpassGain = loadCoefficient(coefficients, Coefficient.HighpassGain);
  const hasNotch = v128.any_true(notchGain);
  const hasHighpass = v128.any_true(highpassGain);
  const zero = f32x4.splat(0);

  for (let group = 0; group < groups; group++) {
    const record = records + group * EnvelopeField.Count * 16;
    let at = input + group * 8;
    let bin = bins + group * 32;
    let rowsLeft = rowsToClose;
    const first = f32x4.sub(loadMicrovolts(at), v128.load32_splat(common));
    const firstInBand = output === Output.Spike ? zero : first;
    let notchBand = fresh ? zero : loadField(record, EnvelopeField.NotchBand);
    let notchLow = fresh ? first : loadField(record, EnvelopeField.NotchLow);
    let band = fresh ? zero : loadField(record, EnvelopeField.CrossoverBand);
    let low = fresh ? first : loadField(record, EnvelopeField.CrossoverLow);
    // At 0.01 Hz the high-pass's baseline moves by less than one float's last digit, so it is kept as two.
    let coarse = fresh ? firstInBand : loadField(record, EnvelopeField.BaselineCoarse);
    let fine = fresh ? zero : loadField(record, EnvelopeField.BaselineFine);
    let min = loadField(record, EnvelopeField.Min);
    let max = loadField(record, EnvelopeField.Max);

    for (let row = 0; row < rows; row++, at += strideBytes) {
      let value = f32x4.sub(loadMicrovolts(at), v128.load32_splat(common + row * 4));
      if (hasNotch) {
        const step = f32x4.mul(notchStepGain, drive(value, notchBand, notchLow, notchFeedback));
        const resonance = f32x4.add(notchBand, step);
        notchBand = f32x4.add(resonance, step);
        notchLow = f32x4.add(notchLow, f32x4.mul(notchGain, f32x4.add(resonance, resonance)));
        value = f32x4.sub(value, f32x4.mul(notchDamping, resonance));
      }
      if (output !== Output.Wideband) {
        const driven = drive(value, band, low, feedback);
        const bandStep = f32x4.mul(stepGain, driven);
        const middle = f32x4.add(band, bandStep);
        band = f32x4.add(middle, bandStep);
        const lowStep = f32x4.mul(gain, middle);
        const lfp = f32x4.add(low, lowStep);
        low = f32x4.add(lfp, lowStep);
        value = output === Output.Lfp ? lfp : f32x4.mul(scale, driven);
      }
      if (hasHighpass) {
        value = f32x4.sub(f32x4.sub(value, coarse), fine);
        const step = f32x4.add(fine, f32x4.mul(highpassGain, value));
        const moved = f32x4.add(coarse, step);
        fine = f32x4.sub(step, f32x4.sub(moved, coarse));
        coarse = moved;
      }
      min = f32x4.pmin(min, value);
      max = f32x4.pmax(max, value);
      if (--rowsLeft === 0) {
        v128.store(bin, min);
        v128.store(bin + 16, max);
        bin += groups * 32;
        rowsLeft = binRows;
        min = f32x4.splat(Infinity);
        max = f32x4.splat(-Infinity);
      }
    }

    storeState(record, EnvelopeField.NotchBand, notchBand);
    storeState(record, EnvelopeField.NotchLow, notchLow);
    storeState(record, EnvelopeField.CrossoverBand, band);
    storeState(record, EnvelopeField.CrossoverLow, low);
    storeState(record, EnvelopeField.BaselineCoarse, coarse);
    // Rightly tiny, and never denormal: it is what rounding left of the coarse part.
    storeField(record, EnvelopeField.BaselineFine, fine);
    storeField(record, EnvelopeField.Min, min);
    storeField(record, EnvelopeField.Max, max);
  }
}
