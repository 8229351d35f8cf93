import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT } from "../src/units";

/** Four neighbouring amplifier codes, in µV. */
export function loadMicrovolts(at: usize): v128 {
  const counts = i32x4.sub(v128.load16x4_u(at), i32x4.splat(AMPLIFIER_ZERO));
  return f32x4.mul(f32x4.convert_i32x4_s(counts), f32x4.splat(MICROVOLTS_PER_COUNT as f32));
}

export function loadField(record: usize, field: i32): v128 {
  return v128.load(record + field * 16);
}

export function storeField(record: usize, field: i32, value: v128): void {
  v128.store(record + field * 16, value);
}

export function addToField(record: usize, field: i32, value: v128): void {
  storeField(record, field, f32x4.add(loadField(record, field), value));
}

/** On a flat channel a filter's state decays into denormals, which are many times slower: cut it to 0. */
export function storeState(record: usize, field: i32, value: v128): void {
  storeField(record, field, v128.and(value, f32x4.gt(f32x4.abs(value), f32x4.splat(1e-9))));
}

export function loadCoefficient(coefficients: usize, index: i32): v128 {
  return v128.load32_splat(coefficients + index * 4);
}

// Both second-order filters are state-variable filters: two trapezoidal integrators, `band` and `low`.
// They respond exactly as the usual biquad does, but stay accurate in 32-bit floats at 50 Hz in 30 kS/s,
// where a biquad's coefficients lose most of their digits. One step gives high-, band- and low-pass.

/** The high-pass output times 1/scale, from which the step's other values follow. */
export function drive(input: v128, band: v128, low: v128, feedback: v128): v128 {
  return f32x4.sub(f32x4.sub(input, low), f32x4.mul(feedback, band));
}
