import { execFileSync } from "node:child_process";
import { expect, test, vi } from "vitest";
import { hasOutsideReaders, python } from "../../../test/support/reference.ts";
import { largestDifference, normalNoise, sine } from "./filters/testing/signals.ts";
import { powerSpectrum } from "./spectrum.ts";

test("a sine stands at its frequency with its power, whatever the offset", () => {
  const signal = Array.from({ length: 8192 }, (_, at) => 3000 + 100 * sine(1875, at));
  const { binHz, density } = powerSpectrum(signal, 30000, 1024);
  expect(density.indexOf(Math.max(...density)) * binHz).toBe(1875);
  expect(density.reduce((sum, value) => sum + value) * binHz).toBeCloseTo(100 ** 2 / 2, 3);
});

test.skipIf(!hasOutsideReaders())("equals SciPy's welch", () => {
  const signal = Array.from({ length: 1000 }, normalNoise());
  const script =
    "import json, sys, scipy.signal as s; print(s.welch(json.load(sys.stdin), 20000, nperseg=128)[1].tolist())";
  const expected = JSON.parse(
    execFileSync(python, ["-c", script], { input: JSON.stringify(signal) }).toString(),
  );
  expect(largestDifference(powerSpectrum(signal, 20000, 128).density, expected)).toBeLessThan(1e-15);
});

test.each([100, 2048, 0])("refuses segments of %d in 1000 samples", (segmentSamples) => {
  expect(() => powerSpectrum(new Float32Array(1000), 30000, segmentSamples)).toThrow(/power of two/);
});

test("the package loads and gives a spectrum in a browser that forbids WebAssembly", async () => {
  vi.stubGlobal("WebAssembly", undefined);
  try {
    const dsp = await import("./index.ts");
    expect(dsp.powerSpectrum(new Float32Array(8), 8, 8).binHz).toBe(1);
  } finally {
    vi.unstubAllGlobals();
  }
});
