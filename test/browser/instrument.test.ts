import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openRecording } from "@rigdeck/formats";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { launchBrowser, openPage, seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { startLab } from "../support/lab.ts";

const rig = "planted";
const RATE_HZ = 20_000;
const shared = { sines: [{ microvolts: 60, hz: 20 }], noiseMicrovolts: 3 };
const EMULATOR = {
  signal: {
    kind: "planted",
    channels: [
      { channel: 0, sines: [{ microvolts: 100, hz: 40 }] },
      { channel: 1, sines: [{ microvolts: 150, hz: 60 }], noiseMicrovolts: 2 },
      // One spike every 51.2 ms, and so one 21 ms after each TTL pulse begins.
      { channel: 2, ...shared, spikes: { microvolts: -150, atSamples: [420], repeatEverySamples: 1024 } },
      { channel: 3, sines: [{ microvolts: 50, hz: 1000 }] },
      // A-004 is left dead.
      { channel: 5, ...shared, sines: [...shared.sines, { microvolts: 150, hz: 60 }] },
      ...Array.from({ length: 10 }, (_, index) => ({ channel: 6 + index, ...shared })),
    ],
  },
  inputs: {
    ttl: [{ line: 3, wave: { kind: "pulses", periodSeconds: 0.2048, widthSeconds: 0.05 } }],
    adc: [{ input: 0, wave: { kind: "sine", hz: 10, amplitude: 1, offset: 1.5 } }],
  },
};

let lab: Awaited<ReturnType<typeof startLab>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;
let agent: Awaited<ReturnType<typeof lab.addRig>>;

beforeAll(async () => {
  [lab, browser] = await Promise.all([startLab(), launchBrowser()]);
  const script = join(lab.folder, "emulator.json");
  writeFileSync(script, JSON.stringify(EMULATOR));
  // A named signal would overrule the planted one.
  agent = await lab.addRig(rig, { channels: 16, signal: "", args: ["--emulator", script] });
});

afterAll(async () => {
  await browser?.close();
  await lab?.close();
});

const settings = async () => (await lab.api.rigs.detail.query({ rig })).settings;

async function changeSettings(patch, resetChannels = false) {
  const { revision } = await lab.api.rigs.detail.query({ rig });
  await lab.api.rig.changeSettings.mutate({ rig, basedOnRevision: revision, patch, resetChannels });
}

beforeEach(() => changeSettings({ probe: [], audio: { lockToSelected: false } }, true));

/** The views that a page has open, from now on. */
function openViews(page) {
  const views = new Map();
  page.on("websocket", (socket) => {
    socket.on("framesent", ({ payload }) => {
      const { type, id, view } = socket.url().endsWith("/api/live") ? JSON.parse(String(payload)) : {};
      if (type === "watch") views.set(id, view);
      if (type === "unwatch") views.delete(id);
    });
  });
  return views;
}

/** Opens the rig's page as a viewer who made these choices earlier. */
async function openRig(choices = {}, { token = lab.token, ...options } = {}) {
  const localStorage = [
    {
      name: `rigdeck.view.${rig}`,
      value: JSON.stringify({ windowMs: 200, scaleMicrovolts: 200, ...choices }),
    },
  ];
  const storageState = { cookies: [], origins: [{ origin: lab.url, localStorage }] };
  const page = await openPage(browser, { url: lab.url, token }, "about:blank", { storageState, ...options });
  const views = openViews(page);
  await page.goto(`/rigs/${rig}`);
  const traces = page.getByRole("region", { name: "Traces" });
  const lanes = traces.getByRole("option");
  await lanes.first().waitFor();
  const lane = (name) => traces.getByRole("option", { name: new RegExp(`^${name}`) });
  const names = () => lanes.allInnerTexts().then((texts) => texts.map((text) => text.split("\n")[0]));
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  return { page, traces, lanes, lane, names, press, views };
}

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

async function record(duringIt = async () => {}) {
  const { path } = await lab.api.rig.start.mutate({ rig });
  await duringIt();
  await expect
    .poll(async () => (await lab.api.rigs.list.query())[0].status.state.session?.samples)
    .toBeGreaterThan(RATE_HZ / 2);
  await lab.api.rig.stop.mutate({ rig });
  return openRecording(path);
}

describe("traces", () => {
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
    await expect
      .poll(names)
      .toEqual(expect.arrayContaining(["A-015", "A-AUX1", "A-VDD1", "ADC-07", "DIN-15"]));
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
});

test("a thumbnail moves slowly, and only while it is on screen", async () => {
  const page = await openPage(browser, lab, "about:blank");
  const views = openViews(page);
  await page.goto("/");
  const thumbnail = page.getByRole("img", { name: `Live traces of ${rig}` });
  const first = await picture(thumbnail);
  await expect.poll(() => picture(thumbnail)).not.toBe(first);
  await expect.poll(() => [...views.values()]).toMatchObject([{ framesPerSecond: 8 }]);
  await page.setViewportSize({ width: 1440, height: 60 });
  await expect.poll(() => views.size).toBe(0);
});

describe("channels", () => {
  test("names, order and enabling reach the file, and are locked while it is written", async () => {
    const { page, lane, names, press } = await openRig();
    await lane("A-002").click();
    await press("F2");
    await page.getByRole("textbox", { name: "Name", exact: true }).fill("<b>CA1</b>");
    await press("Enter");
    await lane("<b>CA1</b>").getByText("CA1").dragTo(lane("A-000"));
    await expect.poll(async () => (await names()).slice(0, 3)).toEqual(["<b>CA1</b>", "A-000", "A-001"]);
    await lane("A-014").click();
    await press("Shift+ArrowDown", "Space");
    await lane("A-015, not saved").waitFor();

    const recording = await record(async () => {
      await page.getByRole("button", { name: "Stop" }).waitFor();
      await press("Space");
      await page.getByText("Locked while recording: the saved channels").waitFor();
    });
    expect(recording.channels.amplifier).toHaveLength(14);
    expect(recording.channels.amplifier[2]).toMatchObject({ customName: "<b>CA1</b>", customOrder: 0 });

    for (const item of ["Restore the order of port A", "Enable port A"]) {
      await page.getByRole("button", { name: "Edit 2 channels" }).click();
      await page.getByRole("menuitem", { name: item }).click();
    }
    await expect.poll(() => lane("A-015, not saved").count()).toBe(0);
    expect((await names()).slice(0, 3)).toEqual(["A-000", "A-001", "<b>CA1</b>"]);
  });

  test("faulty channels are flagged, and a probe file gives the map and the depth order", async () => {
    const { page, lane, names } = await openRig();
    await lane("A-004, dead").waitFor();
    await lane("A-005, humming").waitFor();

    const importProbe = (text) =>
      page
        .getByLabel("Probe file")
        .setInputFiles({ name: "probe.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
    await importProbe("channel,x,y\n99,0,0\n");
    await page.getByText("a site on channel 99").waitFor();
    await importProbe("channel,x,y\n0,0,0\n7,0,100\n3,0,50\n");
    const sites = page.getByRole("listbox", { name: "Sites" }).getByRole("option");
    await expect.poll(() => sites.count()).toBe(3);
    await expect.poll(async () => (await names()).slice(0, 4)).toEqual(["A-007", "A-003", "A-000", "A-001"]);

    // The 1 kHz tone of 50 µV lies in the spike band, and has an RMS of 35 µV.
    await expect.poll(() => sites.nth(1).getAttribute("aria-label")).toMatch(/^A-003, 3[45][.\d]* µV/);
    await changeSettings({ audio: { lockToSelected: true } });
    const told = page.waitForResponse(/rig.selectChannel/);
    await sites.nth(1).click();
    expect(await lane("A-003").getAttribute("aria-selected")).toBe("true");
    expect([(await told).status(), (await told).request().postDataJSON()]).toEqual([
      200,
      { rig, channel: "A-003" },
    ]);
  });
});

describe("the spike scope", () => {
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
    const { page } = await openRig({ scopeOpen: true }, { token: await lab.createToken("viewer") });
    await dragThreshold(page, -100);
    await page.mouse.up();
    await page.getByText("Not saved. This needs the operator role").waitFor();
    expect(await threshold("A-000")).toBeUndefined();
  });
});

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

test("traces look stale when the console or the rig goes away, and come back by themselves", async () => {
  const { traces } = await openRig({ plots: 1 });
  const stale = traces.locator(".stale canvas");
  const outages = [
    [lab.killConsole, lab.startConsole],
    [agent.kill, () => agent.start(["--emulator", join(lab.folder, "emulator.json")])],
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
