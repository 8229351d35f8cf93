import { expect, test } from "vitest";
import { SpeakerFeed } from "./speaker-feed.ts";

const tone = Int16Array.from({ length: 3000 }, (_, at) => (50 / 0.195) * Math.sin((2 * Math.PI * at) / 30));

function play(frameLength, gateMicrovolts = 0) {
  const feed = Object.assign(new SpeakerFeed(44_100), { gateMicrovolts });
  const sound = [];
  for (let at = 0; at < tone.length; at += frameLength) {
    const samples = tone.subarray(at, at + frameLength);
    const piece = new Float32Array(feed.lengthFor(samples.length, 30_000));
    feed.convert(samples, 30_000, piece);
    sound.push(...piece);
  }
  return sound;
}

test("sound has the signal's length, and no seam between frames", () => {
  const [whole, pieces] = [play(3000), play(77)];
  expect(Math.abs(pieces.length - 4410)).toBeLessThanOrEqual(1);
  expect(Math.max(...whole.map((value, at) => Math.abs(value - pieces[at])))).toBeLessThan(1e-5);
});

test("the gate silences what lies within it, and no more", () => {
  expect(play(600, 50).every((value) => value === 0)).toBe(true);
  expect(Math.max(...play(600, 40))).toBeCloseTo(10 / 250, 2);
});
