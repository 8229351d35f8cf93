import { expect, test } from "vitest";
import { seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { plantedRig } from "./planted-rig.ts";

const { planted, settings, openRig, record } = plantedRig();

const threshold = async (name) => (await settings()).channels[name]?.thresholdMicrovolts;

async function dragThreshold(page, microvolts) {
  const { x, y, width, height } = await page.getByRole("slider", { name: "Threshold line" }).boundingBox();
  await page.mouse.move(x + width / 2, y + height * 0.55);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height * (0.5 - microvolts / 400), { steps: 3 });
}

test("a dragged threshold finds the spikes at once, and reaches the file's header", async () => {
  const { page, lane } = await openRig({ scopeOpen: true, periEventMs: 50 });
  await lane("A-002").click();
  await page.getByLabel("TTL input", { exact: true }).selectOption({ label: "DIN-03" });
  const figures = page.getByLabel("RMS and rate");
  await page.getByRole("img", { name: /Histogram of \d+ events, peak from 20 ms to 22.5 ms/ }).waitFor();
  await dragThreshold(page, -190);
  await expect.poll(() => figures.innerText()).toContain(" 0.0 spikes/s");
  expect(await threshold("A-002")).toBeUndefined();
  await page.mouse.up();
  await dragThreshold(page, -70);
  await page.mouse.up();
  await expect.poll(() => figures.innerText()).toMatch(/ (19|20)\.\d spikes\/s/);
  await page.getByRole("img", { name: "20 overlaid waveforms of A-002" }).waitFor();
  await page.getByRole("img", { name: /spikes, peak from 50 ms to 52.5 ms/ }).waitFor();
  await page.getByText("peak at 20 Hz").waitFor();

  await expect.poll(async () => Math.abs((await threshold("A-002")) + 70)).toBeLessThanOrEqual(3);
  const { spikeTrigger } = (await record()).channels.amplifier[2];
  expect(spikeTrigger).toMatchObject({ thresholdMicrovolts: await threshold("A-002"), digitalInput: 3 });
});

test("thresholds can be typed or set from the noise, and a TTL edge can trigger instead", async () => {
  const { page, lane } = await openRig({ scopeOpen: true });
  await lane("A-008").click();
  const field = page.getByRole("textbox", { name: "Spike threshold" });
  await field.fill("-9 mV");
  await field.press("Enter");
  await page.getByText("from -5000 to 5000").waitFor();
  await field.fill("−0,09 mV");
  await field.press("Enter");
  await expect.poll(() => threshold("A-008")).toBe(-90);

  await page.getByLabel("TTL input", { exact: true }).selectOption({ label: "DIN-03" });
  await page.getByText("Nothing has crossed the threshold").waitFor();
  await page.getByLabel("Trigger", { exact: true }).selectOption({ label: "TTL falling" });
  await page.getByRole("img", { name: /^[1-9]\d* overlaid waveforms/ }).waitFor();

  const fromThreeMicrovolts = (microvolts) => microvolts <= -11 && microvolts >= -16;
  await page.getByRole("button", { name: "From noise" }).click();
  await expect.poll(() => threshold("A-008")).toSatisfy(fromThreeMicrovolts);
  await page.getByRole("button", { name: "Set port A" }).click();
  await page.getByRole("menuitem", { name: "Each from its own noise" }).click();
  await expect.poll(() => threshold("A-015")).toSatisfy(fromThreeMicrovolts);
  expect(await threshold("A-003")).toBeLessThan(-150);
});

test("a viewer can try a threshold, and changes nothing", async () => {
  const { page } = await openRig({ scopeOpen: true }, { token: await planted.lab.createToken("viewer") });
  await dragThreshold(page, -100);
  await page.mouse.up();
  await page.getByText("Not saved. This needs the operator role").waitFor();
  expect(await threshold("A-000")).toBeUndefined();
});

test.each([
  ["dark", 1440],
  ["light", 390],
])("scope, probe map and help sheet are accessible in the %s theme at %i px", async (colorScheme, width) => {
  const options = { colorScheme, viewport: { width, height: 900 } };
  const { page, lane, press } = await openRig({ scopeOpen: true, probeOpen: true }, options);
  await lane("A-004, dead").click();
  await page.getByLabel("RMS and rate").waitFor();
  await press("p");
  expect(await seriousViolations(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toBe(0);
  await press("?");
  await page.getByRole("dialog", { name: "Keys and mouse" }).waitFor();
  expect(await seriousViolations(page)).toEqual([]);
});
