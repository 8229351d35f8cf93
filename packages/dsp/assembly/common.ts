// The signal that a set of channels has in common, as one float of µV for each row. A row is `bytes` long,
// a multiple of 16; `outside` has a word for each of its columns: FFFF where it is not among the `members`.
import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT } from "../src/units";

function storeMicrovolts(common: usize, row: i32, code: f64): void {
  store<f32>(common + row * 4, ((code - AMPLIFIER_ZERO) * MICROVOLTS_PER_COUNT) as f32);
}

function sumLanes(values: v128): i32 {
  const pairs = i32x4.add(values, i32x4.shuffle(values, values, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

export function average(
  input: usize,
  strideBytes: i32,
  rows: i32,
  bytes: i32,
  outside: usize,
  members: i32,
  common: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const words = input + row * strideBytes;
    let sums = i32x4.splat(0);
    for (let at = 0; at < bytes; at += 16) {
      const codes = v128.andnot(v128.load(words + at), v128.load(outside + at));
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(codes));
    }
    storeMicrovolts(common, row, (sumLanes(sums) as f64) / members);
  }
}

function countBelow(values: usize, bytes: i32, limit: i32): i32 {
  const limits = i16x8.splat(limit as i16);
  let counts = i16x8.splat(0);
  for (let at = 0; at < bytes; at += 16) {
    counts = i16x8.sub(counts, i16x8.lt_s(v128.load(values + at), limits));
  }
  return sumLanes(i32x4.extadd_pairwise_i16x8_s(counts));
}

/** The value that would stand at `rank` after sorting, found bit by bit: counting is cheap in SIMD, sorting is not. */
function valueAtRank(values: usize, bytes: i32, rank: i32): i32 {
  let value = -AMPLIFIER_ZERO;
  for (let bit = AMPLIFIER_ZERO; bit > 0; bit >>= 1) {
    value += select(bit, 0, countBelow(values, bytes, value + bit) <= rank);
  }
  return value;
}

/** The greatest value under `limit`, of which there must be one. */
function greatestBelow(values: usize, bytes: i32, limit: i32): i32 {
  const limits = i16x8.splat(limit as i16);
  let best = i16x8.splat(i16.MIN_VALUE);
  for (let at = 0; at < bytes; at += 16) {
    const some = v128.load(values + at);
    best = i16x8.max_s(best, v128.bitselect(some, best, i16x8.lt_s(some, limits)));
  }
  best = i16x8.max_s(best, i32x4.shuffle(best, best, 2, 3, 0, 1));
  best = i16x8.max_s(best, i32x4.shuffle(best, best, 1, 0, 3, 2));
  return max<i32>(i16x8.extract_lane_s(best, 0), i16x8.extract_lane_s(best, 1));
}

/** `scratch` must hold one row. */
export function median(
  input: usize,
  strideBytes: i32,
  rows: i32,
  bytes: i32,
  outside: usize,
  members: i32,
  common: usize,
  scratch: usize,
): void {
  const rank = members >> 1;
  for (let row = 0; row < rows; row++) {
    const words = input + row * strideBytes;
    // Signed, for the comparisons; outsiders become the greatest value, which leaves the lower ranks alone.
    for (let at = 0; at < bytes; at += 16) {
      const codes = v128.or(v128.load(words + at), v128.load(outside + at));
      v128.store(scratch + at, v128.xor(codes, i16x8.splat(i16.MIN_VALUE)));
    }
    const upper = valueAtRank(scratch, bytes, rank);
    const middlesDiffer = members % 2 === 0 && countBelow(scratch, bytes, upper) === rank;
    const lower = middlesDiffer ? greatestBelow(scratch, bytes, upper) : upper;
    storeMicrovolts(common, row, ((lower + upper) as f64) / 2 + AMPLIFIER_ZERO);
  }
}
