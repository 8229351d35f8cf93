import { expect, test } from "vitest";
import { plantedRig, rig } from "./planted-rig.ts";

const { changeSettings, openRig, record } = plantedRig();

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
