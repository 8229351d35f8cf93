import { expect, test } from "vitest";
import { emulatorScript, openViews, plantedRig, RATE_HZ, rig } from "./planted-rig.ts";

const { planted, openRig, record } = plantedRig();

/** The height of all ink on the canvas, measured against the scale bar as a person would, in the bar's unit. */
function peakToPeak(traces) {
  return traces.evaluate((area) => {
    const canvas = area.querySelector("canvas");
    const bar = area.querySelector("[data-scale-bar]");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const inked = (value, at) => at % 4 === 3 && value > 127;
    const row = (at) => Math.floor(at / 4 / canvas.width);
    const first = data.findIndex(inked);
    const pixels = (row(data.findLastIndex(inked)) - row(first)) / devicePixelRatio;
    return first < 0 ? Number.NaN : (pixels / bar.offsetHeight) * Number.parseFloat(bar.textContent);
  });
}

const expectHeight = (traces, min, max) =>
  expect.poll(() => peakToPeak(traces)).toSatisfy((height) => height >= min && height <= max);

const picture = (traces) => traces.locator("canvas").evaluate((canvas) => canvas.toDataURL());

test("a planted sine has its height at each scale, and two viewers see different things", async () => {
  const one = await openRig({ plots: 1 }, { deviceScaleFactor: 1.5 });
  const other = await openRig({ plots: 1, group: "adc" });
  await expectHeight(one.traces, 196, 204);
  await expectHeight(other.traces, 1.96, 2.04);

  await one.press("-");
  await one.traces.getByText("500 µV").waitFor();
  await expectHeight(one.traces, 194, 206);
  await one.page.getByRole("radio", { name: "Spikes" }).click();
  await expectHeight(one.traces, 0, 12);
  await expectHeight(other.traces, 1.96, 2.04);

  await one.page.reload();
  expect(await one.page.getByLabel("Voltage scale").inputValue()).toBe("500");
});

test("the notch removes hum from the view and not from the file; a reference removes what is shared", async () => {
  const { page, traces, press } = await openRig({ plots: 1 });
  await press("ArrowDown");
  await expectHeight(traces, 295, 325);
  await page.getByRole("button", { name: /^Filters/ }).click();
  await page.getByRole("radio", { name: "60 Hz" }).click();
  await expectHeight(traces, 0, 30);

  const { values } = await (await record()).readPhysical({ channels: ["A-001"], samples: RATE_HZ / 2 });
  expect(Math.max(...values) - Math.min(...values)).toBeGreaterThan(295);

  await press("Escape", "End");
  await expectHeight(traces, 120, 155);
  await page.getByRole("button", { name: /^Filters/ }).click();
  await page.getByRole("radio", { name: "Median" }).click();
  await expectHeight(traces, 0, 40);
});

test("no spike vanishes from a long window; it can be paused, looked back at and read", async () => {
  const { page, traces, press, views } = await openRig({ plots: 1, band: "spike", windowMs: 5000 });
  await press("ArrowDown", "ArrowDown");
  await expectHeight(traces, 150, 260);

  await page.getByLabel("Channels shown").selectOption({ label: "Analog in" });
  await page.getByLabel("Time scale").selectOption("200");
  await traces.getByRole("option").click({ position: { x: 20, y: 20 } });
  await expectHeight(traces, 1.96, 2.04);
  await page.waitForTimeout(600);
  await press("p");
  await expect.poll(() => views.size).toBe(0);
  const paused = await picture(traces);
  await press("ArrowLeft");
  await page.getByLabel("Time before the pause").getByText("−100 ms").waitFor();
  await expect.poll(() => picture(traces)).not.toBe(paused);

  const reading = async () => Number(/\d\.\d{3}/.exec(await traces.getByLabel("Cursor").innerText()));
  const plot = await traces.locator("[aria-hidden]").first().boundingBox();
  const readings = [];
  for (let step = 1; step <= 10; step++) {
    await page.mouse.move(plot.x + (plot.width * step) / 20, plot.y + plot.height / 2);
    await traces
      .getByLabel("Cursor")
      .getByText(new RegExp(`−${300 - 10 * step}(\\.\\d)? ms|−${299 - 10 * step}\\.\\d ms`))
      .waitFor();
    readings.push(await reading());
  }
  await press("Shift+ArrowRight");
  await expect.poll(reading).not.toBe(readings.at(-1));
  expect(Math.max(...readings)).toBeCloseTo(2.5, 0.8);
  expect(Math.min(...readings)).toBeCloseTo(0.5, 0.8);
  await page.getByRole("button", { name: "Resume" }).click();
  await expect.poll(() => views.size).toBe(1);
});

test("wheel and keys page through the channels, and only those on the page are asked for", async () => {
  const { page, traces, names, press, views } = await openRig({ plots: 4 });
  await press("PageDown");
  await expect.poll(names).toEqual(["A-004", "A-005", "A-006", "A-007"]);
  await traces.hover();
  await page.mouse.wheel(0, 100);
  await expect
    .poll(() => [...views.values()].map((view) => view.channels))
    .toEqual([["A-005", "A-006", "A-007", "A-008"]]);

  await page.getByLabel("Channels shown").selectOption({ label: "Everything" });
  await traces.getByRole("listbox").press("d");
  await expect.poll(names).toEqual(expect.arrayContaining(["A-015", "A-AUX1", "A-VDD1", "ADC-07", "DIN-15"]));
});

test("a hidden tab releases its views, and takes them up again when shown", async () => {
  const { page, views } = await openRig({ scopeOpen: true });
  // Headless Chromium never hides a tab, so the page is told so.
  const setHidden = (hidden) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
  await expect.poll(() => views.size).toBe(3);
  await setHidden(true);
  await expect.poll(() => views.size).toBe(0);
  await setHidden(false);
  await expect.poll(() => views.size).toBe(3);
});

test("a thumbnail moves slowly, and only while it is on screen", async () => {
  const page = await planted.open("about:blank");
  const views = openViews(page);
  await page.goto("/");
  const thumbnail = page.getByRole("img", { name: `Live traces of ${rig}` });
  const first = await picture(thumbnail);
  await expect.poll(() => picture(thumbnail)).not.toBe(first);
  await expect.poll(() => [...views.values()]).toMatchObject([{ framesPerSecond: 8 }]);
  await page.setViewportSize({ width: 1440, height: 60 });
  await expect.poll(() => views.size).toBe(0);
});

test("traces look stale when the console or the rig goes away, and come back by themselves", async () => {
  const { traces } = await openRig({ plots: 1 });
  const stale = traces.locator(".stale canvas");
  const { rigs: agent } = planted;
  const outages = [
    [planted.lab.killConsole, planted.lab.startConsole],
    [agent.kill, () => agent.start(["--emulator", emulatorScript(planted.lab)])],
  ];
  await expectHeight(traces, 196, 204);
  for (const [end, start] of outages) {
    await end();
    await stale.waitFor();
    await traces.getByText("Not live.").waitFor();
    const frozen = await picture(traces);
    await start();
    await stale.waitFor({ state: "detached" });
    await expect.poll(() => picture(traces)).not.toBe(frozen);
  }
});
