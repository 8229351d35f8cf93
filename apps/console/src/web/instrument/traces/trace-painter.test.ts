import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { BinHistory } from "./bin-history.ts";
import { binsAt } from "./moment.ts";
import { envelope } from "./testing/frames.ts";
import { TracePainter } from "./trace-painter.ts";

vi.stubGlobal(
  "ImageData",
  class {
    constructor(
      readonly data,
      readonly width,
      readonly height,
    ) {}
  },
);

const PLOT = { left: 0, top: 0, width: 100, height: 40 };
const newHistory = () =>
  new BinHistory(
    ["A-000"],
    envelope(0, 1, 1, () => [0, 0]),
    { seconds: 10, bytes: 1e6 },
  );

/** A painter on a screen that, like a canvas, changes only where it is told to. */
function screenOf(ratio, look) {
  const [width, height] = [Math.round(PLOT.width * ratio), Math.round(PLOT.height * ratio)];
  const alpha = new Uint8Array(width * height);
  const putImageData = ({ data }, _x, _y, left = 0, _top = 0, columns = width) => {
    for (let at = 0; at < alpha.length; at++) {
      if (at % width >= left && at % width < left + columns) alpha[at] = data[4 * at + 3];
    }
  };
  const traces = [{ channel: "A-000", type: "amplifier", plot: PLOT, ink: 0xff000000 }];
  const scene = { traces, scaleMicrovolts: 200, points: false, spill: 0, ...look };
  return { alpha, width, painter: new TracePainter({ putImageData }, { width, height, ratio }, scene) };
}

const ratios = fc.constantFrom(1, 1.25, 2, 3);
const windows = fc.constantFrom(20, 100, 130, 1000);

test("a spike of one bin reaches its full height at any scale and pixel ratio", () => {
  const places = fc.double({ min: 0.1, max: 0.9, noNaN: true });
  fc.assert(
    fc.property(ratios, windows, places, fc.boolean(), (ratio, windowMs, place, points) => {
      const spikeBin = 2000 - Math.round(place * windowMs);
      const history = newHistory();
      history.append(envelope(0, 2000, 1, (bin) => [0, bin === spikeBin ? 100 / 0.195 : 0]));
      const { alpha, width, painter } = screenOf(ratio, { windowMs, points });
      painter.paint({ history, endBin: 2000, sweep: false });

      const highestRow = Math.floor(alpha.findIndex((value) => value > 0) / width);
      expect(Math.abs(highestRow / ratio - PLOT.height / 4)).toBeLessThanOrEqual(1.2);
    }),
    { seed: 1 },
  );
});

test("a sweep painted frame by frame equals one painted at once", () => {
  const frames = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 2, maxLength: 12 });
  fc.assert(
    fc.property(ratios, windows, frames, (ratio, windowMs, lengths) => {
      const history = newHistory();
      const [stepwise, atOnce] = [screenOf(ratio, { windowMs }), screenOf(ratio, { windowMs })];
      for (const rows of lengths) {
        history.append(
          envelope(history.end, rows, 1, (bin) => [((bin * 377) % 700) - 700, (bin * 131) % 500]),
        );
        stepwise.painter.paint({ history, endBin: history.end, sweep: true });
      }
      atOnce.painter.paint({ history, endBin: history.end, sweep: true });
      expect(stepwise.alpha.findIndex((value, at) => Math.abs(value - atOnce.alpha[at]) > 1)).toBe(-1);
    }),
    { seed: 1 },
  );
});

test.each([true, false])("the cursor finds a spike where it is drawn (sweep: %s)", (sweep) => {
  const history = newHistory();
  history.append(envelope(0, 1330, 1, (bin) => [0, bin === 875 ? 900 : 0]));
  const moment = { history, endBin: 1330, sweep };
  const { alpha, width, painter } = screenOf(1, { windowMs: 1000 });
  painter.paint(moment);

  const x = alpha.findIndex((value) => value > 0) % width;
  const { first, end } = binsAt(moment, 1000, width, x / width);
  expect(history.range("A-000", first, end).max).toBe(900);
});
