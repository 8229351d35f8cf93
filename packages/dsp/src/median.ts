/** The middle value, or the mean of the two in the middle; 0 for no values. */
export function median(values: ArrayLike<number>) {
  const sorted = Float64Array.from(values).sort();
  const middle = (sorted.length - 1) / 2;
  return sorted.length === 0 ? 0 : (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}
