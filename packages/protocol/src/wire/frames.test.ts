import { expect, test } from "vitest";
import { decodeFrame, encodeFrame } from "./frames.ts";

const frame = {
  kind: "envelope",
  run: 3,
  firstSample: 2 ** 33 + 60,
  samplesPerRow: 30,
  sampleRateHz: 10_000 / 3,
  acquiredAtUtcMs: 1.8e12,
  channels: 1,
  rows: 2,
  values: Int16Array.of(-32768, 32767, -1, 0),
};

test("a frame survives the wire, also at an odd offset in a socket's buffer", () => {
  const bytes = encodeFrame(frame);
  expect(decodeFrame(bytes)).toEqual(frame);
  expect(decodeFrame(Uint8Array.of(0, ...bytes).subarray(1))).toEqual(frame);
});

test("a frame cut anywhere is refused", () => {
  const bytes = encodeFrame(frame);
  for (let length = 0; length < bytes.length; length++) {
    expect(() => decodeFrame(bytes.subarray(0, length))).toThrow(
      expect.objectContaining({ code: "bad-frame" }),
    );
  }
});
