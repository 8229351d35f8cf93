import { openRecording, readImpedanceCsv } from "@rigdeck/formats";
import { formatOhms } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import {
  button,
  download,
  field,
  openSettings,
  reasonOf,
  SMALL_RIG,
  sharedLab,
  stateOf,
  type,
} from "./steps.ts";

const rig = "bench";
const shared = sharedLab((lab) => lab.addRig(rig, SMALL_RIG));
const detail = () => shared.lab.api.rigs.detail.query({ rig });
const settings = async () => (await detail()).settings;
const outputs = async () => (await shared.lab.api.rigs.list.query())[0].status.outputs;

async function changeBehindThePage(patch) {
  await shared.lab.api.rig.changeSettings.mutate({ rig, basedOnRevision: (await detail()).revision, patch });
}

test("a field reads numbers as people type them, shows what the chip took, and names its range", async () => {
  const page = await shared.open("/rigs/bench");
  const panel = await openSettings(page, "Signal");
  for (const [text, upperHz] of [
    ["1.5k", 1500],
    ["1,2 kHz", 1200],
    ["7500", 7500],
  ]) {
    await type(panel, "Upper bandwidth", text);
    await expect.poll(settings).toMatchObject({ sampling: { upperHz } });
  }
  await panel.getByText("actual 7.604 kHz").waitFor();
  await page.getByText("above half the sample rate").waitFor();

  await type(panel, "Upper bandwidth", "30k");
  await page.getByRole("alert").getByText("Type a number from 100 to 20000 Hz.").waitFor();
  await page.keyboard.press("Escape");
  expect(await field(panel, "Upper bandwidth").inputValue()).toBe("7500");
  expect((await settings()).sampling.upperHz).toBe(7500);
  await changeBehindThePage({ sampling: { upperHz: 2000 } });
});

test("the later of two editors is told, and the earlier one's value stands", async () => {
  const token = await shared.lab.createToken("operator", "Ada");
  const pages = await Promise.all([shared.open("/rigs/bench", { token }), shared.open("/rigs/bench")]);
  const [earlier, later] = await Promise.all(pages.map((page) => openSettings(page, "Signal")));
  await field(later, "Lower bandwidth").fill("5");
  await type(earlier, "Lower bandwidth", "300");
  // The later page has heard of the change, but its person was already typing.
  await later.getByText("actual 0.09453 Hz").waitFor({ state: "detached" });
  expect(await field(later, "Lower bandwidth").inputValue()).toBe("5");
  await field(later, "Lower bandwidth").press("Enter");

  await pages[1].getByText("Ada has meanwhile changed “Lower bandwidth” to 300 Hz").waitFor();
  await expect.poll(() => field(later, "Lower bandwidth").inputValue()).toBe("300");
  expect((await settings()).sampling.lowerHz).toBe(300);
  await type(later, "Lower bandwidth", "1");
  await expect.poll(settings).toMatchObject({ sampling: { lowerHz: 1 } });
});

test("the panel's controls reach the rig and the next file, and lock while it records", async () => {
  const page = await shared.open("/rigs/bench");
  const panel = await openSettings(page, "Signal");
  // One person's quick changes of one value do not conflict with each other.
  for (const label of ["10 kS/s", "8 kS/s", "6.25 kS/s"])
    await field(panel, "Sample rate").selectOption({ label });
  await panel.getByRole("radio", { name: "Follow TTL" }).click();
  await field(panel, "Fast settle input").selectOption({ label: "DIN-03" });
  await openSettings(page, "Ports");
  await field(panel, "Port A headstage output").selectOption({ label: "DIN-05" });
  await field(panel, "Port B cable delay").selectOption({ label: "4" });
  await button(panel, "Rescan ports").click();
  await page.getByText("The scan found 16 channels").waitFor();
  await panel.getByText(/^3\.\d\d V · [\d.]+ °C$/).waitFor();
  await openSettings(page, "Files");
  await type(panel, "Base name", "a/b");
  await page
    .getByRole("alert")
    .getByText(/^Base name must have 1 to 60 characters/)
    .waitFor();
  await type(panel, "Base name", "bulb");
  await type(panel, "New file every", "15 min");
  await type(panel, "Note 2", "0.9 mm deep");
  await field(panel, "File layout").selectOption({ label: "File per signal type" });
  await expect.poll(settings).toMatchObject({
    sampling: { rateHz: 6250 },
    fastSettle: { mode: "follow", line: 3 },
    ports: { A: { outputFollowsLine: 5 }, B: { cableDelay: 4 } },
    saving: { baseName: "bulb", splitMinutes: 15, layout: "per-signal" },
  });

  await button(page, "Record").click();
  await page
    .getByRole("timer")
    .getByText(/0:00:0[1-9]|0:00:[1-5]/)
    .waitFor();
  expect(await reasonOf(field(panel, "Base name"))).toBe(
    "Locked while recording: the files are already open.",
  );
  const { path } = await shared.lab.api.rig.stop.mutate({ rig });
  const recording = await openRecording(path);
  expect(recording).toMatchObject({
    layout: "per-signal",
    header: { sampleRateHz: 6250, notes: ["", "0.9 mm deep", ""] },
  });
  expect(recording.path).toContain("bulb_");
});

test("TTL outputs are set, pulsed and given to a comparator, and one button turns all off", async () => {
  const page = await shared.open("/rigs/bench");
  const panel = await openSettings(page, "Outputs");
  await panel.getByText("keeps its outputs as they are while the agent is dead").waitFor();
  await field(panel, "DOUT-09 high").click();
  await type(panel, "Pulse width", "60000");
  await button(panel, "Pulse DOUT-12").click();
  await panel.getByRole("img", { name: "Outputs now: DOUT-09, DOUT-12 high" }).waitFor();

  expect(await reasonOf(field(panel, "DAC 3 comparator"))).toBe("Choose a channel for this DAC first.");
  await field(panel, "DAC 3 channel").selectOption("A-004");
  await type(panel, "DAC 3 comparator level", "-0,1 mV");
  await field(panel, "DAC gain").selectOption({ label: "2,060 V/V" });
  await panel.getByRole("slider", { name: "Audio noise slicer" }).press("ArrowRight");
  await field(panel, "DAC 3 comparator").click();
  await expect.poll(outputs).toMatchObject({ comparators: ["3"] });
  await expect.poll(settings).toMatchObject({
    dacs: { 3: { channel: "A-004", thresholdMicrovolts: -100 } },
    audio: { gain: 2, noiseSlicer: 1 },
  });

  await button(page, "Turn outputs off").click();
  await panel.getByRole("img", { name: "Outputs now: all low" }).waitFor();
  await expect.poll(outputs).toEqual({ highLines: [], comparators: [] });
});

test("an impedance test shows progress, can be cancelled, and gives a map and a CSV", async () => {
  await changeBehindThePage({ sampling: { rateHz: 20_000, lowerHz: 1, upperHz: 7500 } });
  const page = await shared.open("/rigs/bench");
  const panel = await openSettings(page, "Impedance");
  // So slow a wave takes a minute, which leaves time to cancel.
  await type(panel, "Test frequency", "20");
  await panel.getByText("actual 20 Hz").waitFor();
  await button(panel, "Measure").click();
  await panel.getByRole("progressbar", { name: "Impedance test" }).waitFor();
  await button(panel, "Cancel").click();
  await stateOf(page, rig).getByText("Previewing").waitFor();
  expect((await detail()).impedances).toEqual([]);

  await type(panel, "Test frequency", "1 kHz");
  await panel.getByText("actual 1 kHz").waitFor();
  await field(panel, "Channels to measure").selectOption("A-000");
  await button(panel, "Measure").click();
  await panel.getByText(/^Median/).waitFor();
  const [measured, ...others] = (await detail()).impedances;
  expect([measured.channel, others]).toEqual(["A-000", []]);
  expect(await panel.getByRole("listitem").first().textContent()).toBe(
    `A-000 ${Math.round(measured.degrees)}° ${formatOhms(measured.ohms)}`,
  );
  const table = readImpedanceCsv((await download(page, "Save CSV")).buffer);
  expect(table.frequencyHz).toBe(1000);
  expect(table.channels.map((row) => row.magnitudeOhms)).toEqual([
    Number(measured.ohms.toPrecision(3)),
    ...Array(15).fill(0),
  ]);
});

test("exported settings come back through a preview, and a wrong file changes nothing", async () => {
  const page = await shared.open("/rigs/bench");
  const panel = await openSettings(page, "Files");
  const choose = (file) => panel.locator("input[type=file]").setInputFiles(file);
  const dialog = page.getByRole("dialog");
  for (const format of [".isf", "JSON"]) {
    const file = await download(page, `Export ${format}`);
    const { notes } = await settings();
    await changeBehindThePage({ notes: { 1: "later" }, channels: { "A-002": { enabled: false } } });
    await expect.poll(() => field(panel, "Note 1").inputValue()).toBe("later");
    await choose(file);
    await expect
      .poll(() => dialog.locator("tbody tr").allInnerTexts())
      .toEqual(["A-002 saved\tOff\tOn", "Note 1\tlater\tEmpty"]);
    expect((await settings()).notes[1]).toBe("later");
    await button(dialog, "Import").click();
    await page.getByText(`Imported ${file.name}`).waitFor();
    expect(await settings()).toMatchObject({ notes, channels: { "A-002": { enabled: true } } });
  }

  const { revision } = await detail();
  await choose({ name: "list.isf", mimeType: "text/plain", buffer: Buffer.from("eggs, milk") });
  await page.getByText("neither an .isf nor a JSON object").waitFor();
  expect((await detail()).revision).toBe(revision);
});
