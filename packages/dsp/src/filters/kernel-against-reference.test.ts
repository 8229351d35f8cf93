import fc from "fast-check";
import { expect, test } from "vitest";
import { ChannelMonitor } from "./channel-monitor.ts";
import { EnvelopeFilter } from "./envelope-filter.ts";
import { ReferenceEnvelopeFilter, ReferenceMonitor } from "./testing/reference.ts";
import { brainLike, fromRow, largestDifference, layouts, table } from "./testing/signals.ts";

/** A tenth of one step of the converter. */
const TOLERANCE_MICROVOLTS = 0.02;

const streams = fc.record({
  layout: fc.constantFrom(...Object.keys(layouts)),
  channelCount: fc.oneof(fc.integer({ min: 1, max: 70 }), fc.constantFrom(32, 64, 256)),
  sampleRateHz: fc.constantFrom(1000, 10000 / 3, 20000, 30000),
  notchHz: fc.constantFrom(null, 50, 60),
  seed: fc.nat(),
  pushes: fc.array(fc.record({ rows: fc.integer({ min: 0, max: 300 }), gap: fc.constantFrom(0, 0, 0, 17) }), {
    minLength: 1,
    maxLength: 4,
  }),
});

function* pieces({ layout, channelCount, sampleRateHz, seed, pushes }) {
  const source = table(layout, channelCount, 1300, brainLike(seed, sampleRateHz));
  let row = 0;
  for (const { rows, gap } of pushes) {
    row += gap;
    yield { source: fromRow(source, row), rows, row, gap };
    row += rows;
  }
}

test("the monitor agrees with the reference in any layout, split and rate", () => {
  const property = fc.property(streams, (stream) => {
    const both = [new ChannelMonitor(stream), new ReferenceMonitor(stream)];
    const thresholds = Array.from({ length: stream.channelCount }, (_, at) => [-40, 35, null][at % 3]);
    for (const monitor of both) monitor.setThresholds(thresholds);
    for (const { source, rows, gap } of pieces(stream)) {
      for (const monitor of both) {
        if (gap) monitor.reset();
        monitor.push(source, rows);
      }
    }
    const [actual, expected] = both.map((monitor) => monitor.take().flatMap(Object.values));
    expect(largestDifference(actual, expected)).toBeLessThan(TOLERANCE_MICROVOLTS);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const views = (stream) => {
  const channel = fc.nat(stream.channelCount - 1);
  const all = Array.from({ length: stream.channelCount }, (_, index) => index);
  const some = fc.oneof(
    fc.array(channel, { minLength: 1 }),
    fc.constant(all),
    fc.constant(all.filter((c) => c !== 5)),
  );
  return fc.record({
    stream: fc.constant(stream),
    channels: some,
    band: fc.constantFrom("wideband", "lfp", "spike"),
    highpassHz: fc.constantFrom(null, 0.01, 1, 250, 9999.99),
    reference: fc.option(fc.record({ kind: fc.constantFrom("average", "median"), channels: some }), {
      nil: undefined,
    }),
    samplesPerBin: fc.constantFrom(1, 2, 7, 128, 500),
    start: fc.constantFrom(0, -333, 2 ** 32 - 100, 2 ** 40 + 3),
  });
};

test("envelopes agree with the reference for any channels, filters and bins", () => {
  const property = fc.property(streams.chain(views), ({ stream, start, ...view }) => {
    const options = { ...stream, ...view };
    const [actual, expected] = [new EnvelopeFilter(options), new ReferenceEnvelopeFilter(options)].map(
      (filter) => [
        ...[...pieces(stream)].map(({ source, rows, row }) => filter.push(source, rows, start + row)),
        filter.flush(),
      ],
    );
    actual.forEach(({ firstSample, bins, min, max }, at) => {
      expect(expected[at]).toMatchObject({ firstSample, bins });
      expect(largestDifference(min, expected[at].min)).toBeLessThan(TOLERANCE_MICROVOLTS);
      expect(largestDifference(max, expected[at].max)).toBeLessThan(TOLERANCE_MICROVOLTS);
    });
  });
  fc.assert(property, { seed: 2, numRuns: 120 });
});

test.each([
  { highpassHz: 0.01 },
  { highpassHz: 0.1, notchHz: 50, band: "lfp" },
  { notchHz: 60, band: "spike" },
])("32-bit state does not drift in 10 s on a large offset: %o", (filters) => {
  const signal = brainLike(3);
  const source = table("interleaved", 1, 300_000, (row) => 5000 + signal(row, 0));
  const options = { sampleRateHz: 30000, channels: [0], samplesPerBin: 100, ...filters };
  const [actual, expected] = [EnvelopeFilter, ReferenceEnvelopeFilter].map(
    (Filter) => new Filter(options).push(source, 300_000, 0).max,
  );
  expect(largestDifference(actual, expected)).toBeLessThan(TOLERANCE_MICROVOLTS);
});

test("the median is exact with ties and at both ends of the scale", () => {
  const levels = fc.array(fc.constantFrom(-7000, -0.2, 0, 0.2, 7000), { minLength: 1, maxLength: 20 });
  const property = fc.property(levels, (values) => {
    const source = table("interleaved", values.length, 1, (_row, channel) => values[channel]);
    const reference = { kind: "median", channels: [...values.keys()] };
    const options = { sampleRateHz: 30000, channels: [0], samplesPerBin: 1, reference };
    const [actual, expected] = [EnvelopeFilter, ReferenceEnvelopeFilter].map(
      (Filter) => new Filter(options).push(source, 1, 0).min[0],
    );
    expect(actual).toBeCloseTo(expected, 2);
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});
