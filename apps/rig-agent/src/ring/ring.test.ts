import fc from "fast-check";
import { expect, test } from "vitest";
import { Ring } from "./ring.ts";

const block = (value) => new Uint16Array(60 * 2).fill(value);

test("a holding reader gets every block that was kept, intact and in order, and is told of each drop", () => {
  const steps = fc.array(fc.record({ push: fc.nat(12), read: fc.nat(6) }), { maxLength: 40 });
  const property = fc.property(steps, (turns) => {
    const ring = Ring.allocate(8, 2);
    let [pushed, cursor, expected] = [0, 0, 0];
    ring.hold(cursor);
    for (const { push, read } of turns) {
      for (let count = 0; count < push; count++, pushed++) ring.push(1, 60 * pushed, 0, block(pushed));
      expect(ring.reachedSample).toBe(60 * pushed);
      const span = ring.read(cursor, read);
      if (!span) continue;
      expect(span.afterDrop).toBe(span.firstSample > expected);
      expect(span.frames.every((word, at) => word === span.firstSample / 60 + Math.floor(at / 120))).toBe(
        true,
      );
      expected = span.firstSample + span.samples;
      cursor += span.samples / 60;
      ring.hold(cursor);
    }
  });
  fc.assert(property, { seed: 1 });
});

test("with nobody holding it, the ring keeps the newest blocks and finds a sample among its runs", () => {
  const ring = Ring.allocate(32, 2);
  for (let count = 0; count < 40; count++) ring.push(1, 60 * count, 0, block(1));
  for (let count = 0; count < 5; count++) ring.push(2, 60 * count, 0, block(2));

  const startOf = (run, sample) => ring.read(ring.seek(run, sample), 100);
  expect(startOf(1, 0)).toMatchObject({ run: 1, firstSample: 60 * 15 });
  expect(startOf(1, 60 * 35 + 59)).toMatchObject({ run: 1, firstSample: 60 * 35, samples: 300 });
  expect(startOf(2, 0)).toMatchObject({ run: 2, firstSample: 0, samples: 300 });
  expect(startOf(2, 300)).toBeUndefined();
});
