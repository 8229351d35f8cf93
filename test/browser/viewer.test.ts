import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { openRecording, writeImpedanceCsv } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { hasReference, referencePath } from "../support/reference.ts";
import { button, field, sharedLab } from "./steps.ts";

const shared = sharedLab(async () => {});

const tracesOf = (page) => page.getByRole("application", { name: /^Traces/ });
const untilLoaded = (page, text) =>
  tracesOf(page).locator("[aria-busy=false]", { hasText: text }).first().waitFor();

/** Puts the pointer on the middle of the traces, and gives the sample that the page says is there. */
async function pointAtMiddle(page) {
  await tracesOf(page).hover();
  const text = await tracesOf(page).locator("output").textContent();
  return Number(/sample ([\d,]+)/.exec(text)[1].replaceAll(",", ""));
}

async function expectToLookRight(page) {
  expect(await seriousViolations(page)).toEqual([]);
  await page.setViewportSize({ width: 390, height: 800 });
  await expect.poll(() => sidewaysOverflow(page)).toBe(0);
}

test.skipIf(!hasReference)(
  "the real insect recording is found by search, zoomed to single samples, and downloaded",
  async () => {
    const path = referencePath("corpus/insect-odour/run2_190514_182832.rhd");
    expect((await shared.lab.cli("index", referencePath("corpus"))).code).toBe(0);
    const page = await shared.open("/sessions");
    await field(page, "Search sessions").fill("insect 182832");
    await expect.poll(() => page.locator("tbody tr").count()).toBe(1);
    await page.locator("tbody tr").getByRole("link").first().click();

    await untilLoaded(page, "Min and max of each");
    await tracesOf(page).click();
    await page.mouse.wheel(0, -2400);
    await untilLoaded(page, "Single samples");
    expect(await button(page, "Zoom in").getAttribute("aria-disabled")).toBe("true");

    const timestamp = await pointAtMiddle(page);
    const recording = await openRecording(path);
    const { values } = await recording.readPhysical({
      start: timestamp - recording.firstTimestamp,
      samples: 1,
    });
    const readings = await page.locator("[data-reading]").allTextContents();
    const inFile = [...values].slice(0, 16).map((value) => `${value.toFixed(1).replace("-", "−")} µV`);
    expect(readings.slice(0, inFile.length)).toEqual(inFile);

    await page.waitForURL(/from=.*&to=/);
    const colleague = await shared.open(page.url());
    await untilLoaded(colleague, "Single samples");
    expect(await pointAtMiddle(colleague)).toBe(timestamp);

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: basename(path) }).click(),
    ]);
    expect(readFileSync(await download.path()).equals(readFileSync(path))).toBe(true);
    await page.getByRole("region", { name: "Quality", exact: true }).waitFor();
    await expectToLookRight(page);
  },
);

test("a group's rigs are shown together, a marker is one click away, and the subject's page shows a failing electrode", async () => {
  const { api, addRig } = shared.lab;
  const rigs = ["left", "right"];
  await Promise.all(
    rigs.map((name) => addRig(name, { channels: 16, args: ["--rate", "5000", "--upper", "2000"] })),
  );
  const subject = "rat 7.b/ü";
  await api.rigs.start.mutate({ rigs, subject });
  const [{ id }] = (await api.sessions.list.query({ rig: "left" })).sessions;
  await expect.poll(async () => (await api.sessions.get.query({ id })).samples).toBeGreaterThan(5000);
  const { position } = await api.rig.mark.mutate({ rig: "left", text: "<b>odour</b> on" });
  await expect
    .poll(async () => (await api.sessions.get.query({ id })).samples)
    .toBeGreaterThan(position.timestamp + 2500);
  await api.rigs.stop.mutate({ rigs });

  await api.schedules.setTimeZone.mutate({ timeZone: "Asia/Kathmandu" });
  const page = await shared.open(`/sessions/${id}`, { timezoneId: "Asia/Tokyo" });
  await page.getByText("Times are the lab's: Asia/Kathmandu, 3.25 h behind yours.").waitFor();
  await tracesOf(page)
    .getByText(/^rightAligned by/)
    .waitFor();
  await expect.poll(() => tracesOf(page).getByText("Min and max of each").count()).toBe(2);
  await button(page, "<b>odour</b> on").click();
  expect(Math.abs((await pointAtMiddle(page)) - position.timestamp)).toBeLessThan(5);
  await page.getByRole("radio", { name: "Clock" }).click();
  const marked = (await api.sessions.get.query({ id })).events.find(({ body }) => body.kind === "marker");
  await tracesOf(page).hover();
  const [clock] = (await tracesOf(page).locator("output").textContent()).split(" ");
  const apartMs = (Date.parse(`1970-01-01T${clock}+05:45`) - Date.parse(marked.at)) % 86_400_000;
  expect(Math.min(Math.abs(apartMs), 86_400_000 - Math.abs(apartMs))).toBeLessThan(5000);
  await page.getByRole("radio", { name: "Spikes" }).first().click();
  await page.waitForURL(/time=clock.*band=spike/);
  await expectToLookRight(page);

  await page.setViewportSize({ width: 1440, height: 900 });
  await page.getByRole("link", { name: subject }).click();
  await page.getByRole("heading", { name: subject, exact: true }).waitFor();
  const csv = (name, ohms) => {
    const channels = [4e5, ohms].map((magnitudeOhms, at) => ({
      ...{ nativeName: `A-00${at}`, customName: "", port: "Port A", enabled: true },
      ...{ magnitudeOhms, phaseDegrees: -70 },
    }));
    return {
      name,
      mimeType: "text/csv",
      buffer: Buffer.from(writeImpedanceCsv({ frequencyHz: 1000, channels })),
    };
  };
  const wrong = { name: "weights.csv", mimeType: "text/csv", buffer: Buffer.from("day,grams\n1,310\n") };
  await page
    .locator("input[type=file]")
    .setInputFiles([csv("imp_240301_101500.csv", 5e5), wrong, csv("2024-04-12.csv", 4e6)]);
  await button(page, "Import 3 files").click();
  await page.getByRole("dialog").getByText("choose the CSV that the impedance test saved").waitFor();
  await button(page, "Cancel").click();
  await page.getByRole("row", { name: /^A-001 500 kΩ 4 MΩ .* Impedance is 8.0 times what it was/ }).waitFor();
  await page.getByRole("row", { name: /^1 Mar 2024, 10:15:00/ }).waitFor();
  await page.reload();
  await page.getByText("RMS above 250 Hz, 2 sessions").waitFor();
  await expectToLookRight(page);
});
