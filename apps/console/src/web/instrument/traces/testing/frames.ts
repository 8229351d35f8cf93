/** An envelope frame with bins of 1 ms; `extremes` gives the min and max of each bin and channel. */
export function envelope(firstBin, rows, channels, extremes, changes = {}) {
  const { samplesPerRow = 30 } = changes;
  const values = Array.from({ length: rows * channels }, (_, at) =>
    extremes(firstBin + Math.floor(at / channels), at % channels),
  );
  return {
    kind: "envelope",
    run: 1,
    firstSample: firstBin * samplesPerRow,
    samplesPerRow,
    sampleRateHz: 30_000,
    acquiredAtUtcMs: 0,
    channels,
    rows,
    values: Int16Array.from(values.flat()),
    ...changes,
  };
}
