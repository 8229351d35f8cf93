import { expect, test } from "vitest";
import { seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { button, field, SMALL_RIG, sharedLab } from "./steps.ts";

const DAY_MS = 86_400_000;
/** Not the browser's zone, and one without daylight saving. */
const ZONE = "Asia/Tokyo";

const shared = sharedLab(async (lab) => {
  await Promise.all([lab.addRig("rig-1", SMALL_RIG), lab.cli("schedule", "zone", ZONE)]);
});

const today = Date.now();
const dateIn = (days: number) => new Date(today + days * DAY_MS).toLocaleDateString("sv", { timeZone: ZONE });
const at = (days: number, time: string) => Date.parse(`${dateIn(days)}T${time}+09:00`);

/** The starts of the runs that the rig has confirmed. */
async function heldStarts() {
  const runs = await shared.lab.api.schedules.runs.query({ startUtcMs: today, endUtcMs: today + 9 * DAY_MS });
  return runs.filter(({ confirmed }) => confirmed).map(({ startUtcMs }) => startUtcMs);
}

test("a series is created, moved, skipped and cancelled on the timeline, and the rig follows", async () => {
  const page = await shared.open("/schedule");
  const dialog = page.getByRole("dialog");
  await button(page, "New schedule").click();
  await field(dialog, "Date").fill(dateIn(-1));
  await dialog.getByText("is in the past").waitFor();
  await dialog.getByRole("radio", { name: "Daily" }).click();
  const typed = {
    "First date": dateIn(2),
    "Last date, if any": dateIn(4),
    "Start time": "8 am",
    Duration: "9h",
    Subject: "rat-7",
  };
  for (const [name, text] of Object.entries(typed)) await field(dialog, name).fill(text);
  await expect.poll(() => dialog.getByText(/08:00 to 17:00/).count()).toBe(3);
  expect(await seriousViolations(page, "[role=dialog]")).toEqual([]);
  await button(dialog, "Save schedule").click();
  await page.getByText("rig-1 confirmed").waitFor();
  expect(await heldStarts()).toEqual([at(2, "08:00"), at(3, "08:00"), at(4, "08:00")]);

  const bars = page.getByRole("group", { name: "Runs of rig-1" }).getByRole("button");
  const { x, y, width } = await bars.first().boundingBox();
  await page.mouse.move(x + 10, y + 10);
  await page.mouse.down();
  // A third of its nine hours.
  await page.mouse.move(x + 10 + width / 3, y + 10, { steps: 3 });
  await page.mouse.up();
  await page.getByText(/^Moved to .*11:00$/).waitFor();

  await bars.nth(1).click();
  await button(dialog, "Skip this run").click();
  await bars.getByText(/Skipped$/).waitFor();
  await dialog.waitFor({ state: "detached" });

  await bars.nth(2).click();
  await button(dialog, "Move…").click();
  await field(dialog, "Date").fill(dateIn(2));
  await button(dialog, "Move run").click();
  await dialog.getByText('This clashes on rig-1 with "rat-7"').waitFor();
  await field(dialog, "Start time").fill("21:00");
  await button(dialog, "Move run").click();
  await dialog.waitFor({ state: "detached" });
  await expect.poll(heldStarts).toEqual([at(2, "11:00"), at(2, "21:00")]);

  expect(await seriousViolations(page, "main")).toEqual([]);
  await page.setViewportSize({ width: 390, height: 800 });
  await expect.poll(() => sidewaysOverflow(page)).toBe(0);
  await button(page, "Cancel rat-7").click();
  await button(dialog, "Cancel schedule").click();
  await page.getByText("Nothing is planned").waitFor();
  expect(await shared.lab.api.schedules.confirm.query({ rigs: ["rig-1"] })).toMatchObject([
    { upToDate: true, next: null },
  ]);
});

test("the command line does the same, and exits with 2 for a time that makes no sense", async () => {
  const schedule = (line: string) => shared.lab.cli("schedule", ...line.split(" "));
  const added = await schedule(
    `add rig-1 --name Sleep --at ${dateIn(2)}T22:00 --end 06:00 --nightly --until ${dateIn(4)} --json`,
  );
  expect(JSON.parse(added.stdout).next).toEqual(
    [2, 3, 4].map((day) => ({ startUtcMs: at(day, "22:00"), endUtcMs: at(day + 1, "06:00") })),
  );
  const [ambiguous, clash] = await Promise.all([
    schedule("add rig-1 --at 03/04 --duration 1h"),
    schedule(`add rig-1 --at ${dateIn(5)}T05:00 --duration 1h --dry-run`),
    schedule("skip Sleep"),
    schedule(`move Sleep ${dateIn(3)} --to ${dateIn(3)}T20:30`),
  ]);
  expect(ambiguous).toMatchObject({ code: 2, stderr: expect.stringContaining("ambiguous") });
  expect(clash).toMatchObject({ code: 1, stderr: expect.stringContaining('clashes on rig-1 with "Sleep"') });
  await expect.poll(heldStarts).toEqual([at(3, "20:30"), at(4, "22:00")]);

  const [list, runs] = await Promise.all([schedule("list"), schedule("runs")]);
  expect(list.stdout).toMatch(/Sleep +rig-1 +Daily from 22:00 to 06:00.* 20:30 +yes/);
  expect(runs.stdout.match(/\w+$/gm)).toEqual(["OUTCOME", "skipped", "coming", "coming"]);
  expect((await schedule("remove Sleep")).code).toBe(0);
  expect(await heldStarts()).toEqual([]);
});
