import fc from "fast-check";
import { expect, test } from "vitest";
import { BinHistory } from "./bin-history.ts";
import { envelope } from "./testing/frames.ts";
import { TraceFeed } from "./trace-feed.ts";

const ROOMY = { seconds: 100, bytes: 1e6 };
const ramp = (bin, channel) => [bin % 1000, (bin % 1000) + channel];

test("holds exactly the newest bins that arrived, whatever was dropped between them", () => {
  const steps = fc.array(fc.record({ skipped: fc.nat(70), rows: fc.integer({ min: 1, max: 70 }) }), {
    minLength: 1,
  });
  fc.assert(
    fc.property(fc.constantFrom(0, 2 ** 32 - 100), steps, (start, frames) => {
      const history = new BinHistory(["A-000", "A-001"], envelope(0, 1, 2, ramp), {
        seconds: 100,
        bytes: 400,
      });
      const arrived = new Set();
      let end = start;
      for (const { skipped, rows } of frames) {
        history.append(envelope(end + skipped, rows, 2, ramp));
        for (let row = 0; row < rows; row++) arrived.add(end + skipped + row);
        end += skipped + rows;
      }
      const [mins, maxes] = [new Float32Array(80), new Float32Array(80)];
      history.read("A-001", end - 75, 80, mins, maxes);
      const bins = Array.from(mins, (_, index) => end - 75 + index);
      const held = (bin) => arrived.has(bin) && bin >= end - 50;
      expect([...mins]).toEqual(bins.map((bin) => (held(bin) ? ramp(bin, 1)[0] : Number.NaN)));
      expect([...maxes]).toEqual(bins.map((bin) => (held(bin) ? ramp(bin, 1)[1] : Number.NaN)));
    }),
    { seed: 1 },
  );
});

test("forgets the old traces when the board starts again", () => {
  const feed = new TraceFeed(ROOMY);
  const view = { channels: ["A-000"] };
  feed.append(envelope(500, 100, 1, ramp), view);
  feed.append(envelope(0, 10, 1, ramp, { run: 2 }), view);
  expect(feed.heldMs).toBe(10);
});

test("looking back into a hole shows what came before it", () => {
  const feed = new TraceFeed(ROOMY);
  const view = { channels: ["A-000"] };
  feed.append(envelope(0, 10, 1, ramp), view);
  feed.append(envelope(40, 10, 1, ramp), view);
  feed.show({ sweep: false, lookBackMs: 20 });
  expect(feed.moment().endBin).toBe(10);
});
