import { expect, test } from "vitest";
import { plantedRig } from "./planted-rig.ts";

const { openRig } = plantedRig();

test("the speakers get the planted tone, and the gate mutes it", async () => {
  const { page, lane, press } = await openRig({ plots: 4, volume: 100 });
  await page.evaluate(() => {
    const { connect } = AudioNode.prototype;
    AudioNode.prototype.connect = function (target) {
      if (target instanceof AudioDestinationNode) {
        globalThis.ear = connect.call(this, new AnalyserNode(this.context, { smoothingTimeConstant: 0 }));
      }
      return connect.call(this, target);
    };
  });
  const hear = () =>
    page.evaluate(() => {
      const [wave, spectrum] = [new Float32Array(ear.fftSize), new Float32Array(ear.frequencyBinCount)];
      ear.getFloatTimeDomainData(wave);
      ear.getFloatFrequencyData(spectrum);
      const hertz = (spectrum.indexOf(Math.max(...spectrum)) * ear.context.sampleRate) / ear.fftSize;
      return { kilohertz: Number((hertz / 1000).toFixed(1)), peak: Number(Math.max(...wave).toFixed(2)) };
    });
  await lane("A-003").click();
  await page.getByRole("button", { name: "Listen" }).click();
  await expect.poll(hear).toEqual({ kilohertz: 1, peak: 0.2 });

  await page.getByRole("button", { name: "Volume and noise gate" }).click();
  await page.getByRole("slider", { name: "Noise gate" }).focus();
  await press("PageUp", "PageUp", "PageUp");
  await expect.poll(hear).toEqual({ kilohertz: 1, peak: 0.08 });
  await press("PageUp", "PageUp", "PageUp");
  await page.waitForTimeout(600);
  await expect.poll(async () => (await hear()).peak).toBe(0);
});
