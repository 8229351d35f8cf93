/**
 * Transposes 16-bit words in tiles of 8 by 8, XORing each with `flip`. The source has `lines` lines of `length` words,
 * `sourceStride` bytes apart. Word `w` of every line goes to the target's line `slots[w]` (32-bit indexes), and those
 * lines are `targetStride` bytes apart. Both sizes must be 8 or more: the last tile overlaps the one before it.
 */
export function transpose(
  source: usize,
  sourceStride: usize,
  lines: usize,
  length: usize,
  target: usize,
  targetStride: usize,
  slots: usize,
  flip: i16,
): void {
  const mask = i16x8.splat(flip);
  for (let nextWord: usize = 0; nextWord < length; nextWord += 8) {
    const word = min<usize>(nextWord, length - 8);
    const slot = slots + 4 * word;
    for (let nextLine: usize = 0; nextLine < lines; nextLine += 8) {
      const line = min<usize>(nextLine, lines - 8);
      const from = source + line * sourceStride + 2 * word;
      const a = v128.load(from);
      const b = v128.load(from + sourceStride);
      const c = v128.load(from + 2 * sourceStride);
      const d = v128.load(from + 3 * sourceStride);
      const e = v128.load(from + 4 * sourceStride);
      const f = v128.load(from + 5 * sourceStride);
      const g = v128.load(from + 6 * sourceStride);
      const h = v128.load(from + 7 * sourceStride);
      const to = target + 2 * line;
      storeFour(zipLow(a, b), zipLow(c, d), zipLow(e, f), zipLow(g, h), to, targetStride, slot, mask);
      storeFour(
        zipHigh(a, b),
        zipHigh(c, d),
        zipHigh(e, f),
        zipHigh(g, h),
        to,
        targetStride,
        slot + 16,
        mask,
      );
    }
  }
}

function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Finishes half a tile: four pairs of source lines, zipped, become four target lines. */
function storeFour(
  ab: v128,
  cd: v128,
  ef: v128,
  gh: v128,
  to: usize,
  stride: usize,
  slot: usize,
  mask: v128,
): void {
  storeTwo(
    v128.shuffle<i32>(ab, cd, 0, 4, 1, 5),
    v128.shuffle<i32>(ef, gh, 0, 4, 1, 5),
    to,
    stride,
    slot,
    mask,
  );
  storeTwo(
    v128.shuffle<i32>(ab, cd, 2, 6, 3, 7),
    v128.shuffle<i32>(ef, gh, 2, 6, 3, 7),
    to,
    stride,
    slot + 8,
    mask,
  );
}

function storeTwo(abcd: v128, efgh: v128, to: usize, stride: usize, slot: usize, mask: v128): void {
  v128.store(to + stride * load<u32>(slot), v128.xor(v128.shuffle<i64>(abcd, efgh, 0, 2), mask));
  v128.store(to + stride * load<u32>(slot, 4), v128.xor(v128.shuffle<i64>(abcd, efgh, 1, 3), mask));
}
