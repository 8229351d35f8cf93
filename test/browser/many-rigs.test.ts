import { expect, onTestFinished, test } from "vitest";
import { button, field, SMALL_RIG, sharedLab, stateOf } from "./steps.ts";

const shared = sharedLab((lab) => Promise.all(["east", "west"].map((name) => lab.addRig(name, SMALL_RIG))));
const detailOf = (rig) => shared.lab.api.rigs.detail.query({ rig });

async function change(rig, patch) {
  await shared.lab.api.rig.changeSettings.mutate({
    rig,
    basedOnRevision: (await detailOf(rig)).revision,
    patch,
  });
}

async function openWithAllSelected() {
  const page = await shared.open("/");
  await field(page, "Select all rigs shown").click();
  return { page, bar: page.getByRole("region", { name: "Selected rigs" }), dialog: page.getByRole("dialog") };
}

test("a preset of chosen parts reaches two rigs after a preview, and drift from it shows", async () => {
  await change("east", { sampling: { rateHz: 8000 }, saving: { splitMinutes: 30 } });
  const { page, bar, dialog } = await openWithAllSelected();
  await button(bar, "Compare").click();
  await expect
    .poll(() => dialog.getByRole("row").allInnerTexts())
    .toEqual(["Setting\teast\twest", "Sample rate\t8 kS/s\t5 kS/s", "New file every\t30 min\t1 min"]);
  await page.keyboard.press("Escape");

  await page.getByRole("link", { name: "Presets" }).click();
  await button(page, "New preset").click();
  await field(dialog, "Name").fill("Night LFP");
  await dialog.getByRole("checkbox", { name: "Saving" }).click();
  await button(dialog, "Save preset").click();
  await page.getByText("Sampling (8 kS/s)", { exact: true }).waitFor();

  await change("east", { sampling: { rateHz: 10_000 } });
  await button(page, "Apply…").click();
  await dialog.getByRole("checkbox", { name: "All rigs" }).click();
  await expect
    .poll(() => dialog.locator("tbody tr").allInnerTexts())
    .toEqual(["Sample rate\t10 kS/s\t8 kS/s", "Sample rate\t5 kS/s\t8 kS/s"]);
  await button(dialog, "Apply to 2 rigs").click();
  await dialog.getByText("Applied “Night LFP” to 2 rigs").waitFor();
  await button(dialog, "Done").click();
  expect((await detailOf("east")).settings).toMatchObject({
    sampling: { rateHz: 8000 },
    saving: { splitMinutes: 30 },
  });
  expect((await detailOf("west")).settings).toMatchObject({
    sampling: { rateHz: 8000 },
    saving: { splitMinutes: 1 },
  });

  await page.getByRole("link", { name: "Rigs", exact: true }).click();
  await change("west", { sampling: { rateHz: 5000 } });
  await page.getByRole("article", { name: "west" }).getByText("Drifted from Night LFP").waitFor();
  await page.getByRole("radio", { name: "Attention 1" }).click();
  expect(await page.getByRole("article").getByRole("heading").allTextContents()).toEqual(["west"]);
});

test("a change made after the preview is not overwritten, and only that rig fails", async () => {
  await shared.lab.api.presets.save.mutate({
    name: "Night LFP",
    patch: { notes: { 1: "ours" } },
    replace: true,
  });
  const { bar, dialog } = await openWithAllSelected();
  await button(bar, "Apply preset").click();
  await dialog.getByRole("region", { name: "west" }).getByText("1 change").waitFor();
  await change("west", { notes: { 1: "theirs" } });
  await button(dialog, "Apply to 2 rigs").click();
  await dialog.getByText("to 1 of 2 rigs").waitFor();
  expect(await dialog.getByRole("listitem").first().textContent()).toContain(
    "west admin has meanwhile changed “Note 1”",
  );
  expect((await detailOf("west")).settings.notes[1]).toBe("theirs");
  expect((await detailOf("east")).settings.notes[1]).toBe("ours");
});

test("several rigs are started, marked and stopped at once", async () => {
  const { page, bar, dialog } = await openWithAllSelected();
  async function act(action, confirmation, result, fields = {}) {
    await button(bar, action).click();
    for (const [name, text] of Object.entries(fields)) await field(dialog, name).fill(text);
    await button(dialog, confirmation).click();
    await dialog.getByRole("heading", { name: result, exact: true }).waitFor();
    await button(dialog, "Done").click();
  }
  await act("Record", "Record on 2 rigs", "Recording on 2 rigs", { Project: "Pairs" });
  for (const rig of ["east", "west"]) await stateOf(page, rig).getByText("Recording").waitFor();
  await act("Mark", "Mark 2 rigs", "Marked 2 rigs", { "Marker text": "Lights off" });
  await act("Stop", "Stop 2 rigs", "Stopped 2 rigs");

  const { sessions } = await shared.lab.api.sessions.list.query({ query: "Lights off" });
  const together = { status: "complete", project: "Pairs", groupId: sessions[0].groupId };
  expect(sessions).toMatchObject([together, together]);
  expect(together.groupId).not.toBeNull();
});

test("a rig that goes away shows as offline and first, and comes back by itself", async () => {
  const [, west] = shared.rigs;
  const page = await shared.open("/");
  await stateOf(page, "west").getByText("Previewing").waitFor();
  await west.kill();
  await stateOf(page, "west").getByText("Offline").waitFor();
  expect(await page.getByRole("article").getByRole("heading").allTextContents()).toEqual(["west", "east"]);
  await west.start();
  await page.getByRole("img", { name: "Live traces of west" }).waitFor();
  await stateOf(page, "west").getByText("Previewing").waitFor();
});

test("a silent console shows as stale within 3 s, and a restarted one is found again", async () => {
  const page = await shared.open("/rigs/east");
  await page.clock.install();
  await page.reload();
  await stateOf(page, "east").getByText("Previewing").waitFor();
  // Frozen, it closes no socket. The page's own clock measures the 3 s, so a busy computer cannot stretch them.
  process.kill(shared.lab.console.pid, "SIGSTOP");
  await page.waitForTimeout(300);
  await page.clock.pauseAt(await page.evaluate(() => Date.now() + 2700));
  await stateOf(page, "east").getByText("Stale").waitFor();
  expect(await button(page, "Record").isDisabled()).toBe(true);

  await page.clock.resume();
  await shared.lab.killConsole();
  await shared.lab.startConsole();
  await stateOf(page, "east").getByText("Previewing").waitFor();
  expect(await page.getByText("The console cannot be reached").count()).toBe(0);
});

test("among 50 rigs only the cards on screen hold views, and the filter finds one", async () => {
  const cages = [];
  while (cages.length < 48) {
    const names = [1, 2, 3, 4].map((next) => `cage-${cages.length + next}`);
    cages.push(...(await Promise.all(names.map((name) => shared.lab.addLightRig(name, { channels: 16 })))));
  }
  onTestFinished(() => Promise.all(cages.map((cage) => cage.close())));
  const everWatched = () => cages.filter(({ received }) => received.some(({ name }) => name === "watch"));
  const page = await shared.open("/");
  await page.getByRole("img", { name: "Live traces of cage-6", exact: true }).waitFor();
  await expect.poll(() => everWatched().length).toBeGreaterThanOrEqual(6);
  expect(await page.getByRole("article").count()).toBe(50);

  await field(page, "Filter rigs").fill("CAGE-48");
  await expect.poll(everWatched).toContain(cages[47]);
  expect(everWatched().length).toBeLessThanOrEqual(13);
  await field(page, "Filter rigs").fill("");
  await page.getByRole("radio", { name: "Compact" }).click();
  await page.reload();
  await expect.poll(() => page.getByRole("rowheader").count()).toBe(50);
});
