import fc from "fast-check";
import { expect, test } from "vitest";
import { columnCopy, SIGN_BIT } from "./copy-columns.ts";

const upTo = (length: number) => Array.from({ length }, (_, index) => index);

test("copies between any two arrangements, and touches nothing else", () => {
  const arrangement = fc.constantFrom("interleaved", "frames", "block", "far-apart", "repeated");
  const shapeOf = (kind: string, channels: number, rows: number) =>
    ({
      interleaved: { stride: channels, columns: upTo(channels) },
      frames: { stride: 2 * channels + 9, columns: upTo(channels).map((c) => 2 * (channels - c) + 3) },
      block: { stride: 1, columns: upTo(channels).map((c) => 120 + c * rows) },
      "far-apart": { stride: 1, columns: upTo(channels).map((c) => c * (rows + 5)) },
      repeated: { stride: channels, columns: upTo(channels).map((c) => c % 3) },
    })[kind];
  const rowCounts = fc.oneof(fc.nat(70), fc.constantFrom(60, 128, 1003));
  const channelCounts = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.constant(131));
  const targets = arrangement.filter((kind) => kind !== "repeated");
  fc.assert(
    fc.property(
      arrangement,
      targets,
      channelCounts,
      rowCounts,
      fc.constantFrom(0, SIGN_BIT),
      fc.nat(3),
      (a, b, channels, rows, flip, start) => {
        const [source, target] = [shapeOf(a, channels, rows), shapeOf(b, channels, rows)];
        const length = (2 * channels + 9) * (rows + 5) + 130;
        const from = new Uint16Array(length).map((_, index) => index * 7919);
        const expected = new Uint16Array(length).fill(42);
        const to = expected.slice();
        for (const row of upTo(rows)) {
          for (const c of upTo(channels)) {
            expected[5 + row * target.stride + target.columns[c]] =
              from[start + row * source.stride + source.columns[c]] ^ flip;
          }
        }
        columnCopy(source, target, flip)(from, start, to, 5, rows);
        expect(Buffer.from(to.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
      },
    ),
    { seed: 1, numRuns: 600 },
  );
});
