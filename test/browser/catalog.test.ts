import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { counter, record } from "../../packages/formats/src/testing/fixtures.ts";
import { seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { button, download, field, reasonOf, SMALL_RIG, sharedLab, type } from "./steps.ts";

const DAYS = 52;

/** One short recording a day from 1 March 2019 on, a longer one, and a file that is none. */
const shared = sharedLab(async (lab) => {
  const root = join(lab.folder, "old disk");
  function write(name, day, samples) {
    const folder = join(root, name);
    mkdirSync(folder, { recursive: true });
    const startedAt = new Date(Date.UTC(2019, 2, day, 14, 30)).toISOString().slice(0, 19);
    const signal = (type, column, timestamp) => counter(type, column, timestamp + day);
    record([[0, samples]], { folder, startedAt, signal });
  }
  for (let day = 1; day <= DAYS; day++) write(day <= 2 ? "odours" : "daily", day, 60);
  write("overnight", 100, 6000);
  writeFileSync(join(root, "page.rhd"), "<html>Not found</html>");
  return { root, rig: await lab.addRig("bench", SMALL_RIG) };
});

const rowsOf = (page) => page.getByRole("region", { name: "Sessions" }).locator("tbody tr");
const untilRows = (page, count) => expect.poll(() => rowsOf(page).count()).toBe(count);

async function expectSound(page, within = "main") {
  await page.setViewportSize({ width: 390, height: 800 });
  await expect.poll(() => sidewaysOverflow(page)).toBe(0);
  await page.setViewportSize({ width: 1440, height: 900 });
  expect(await seriousViolations(page, within)).toEqual([]);
}

test("an admin indexes a folder and is told what could not be read", async () => {
  const page = await shared.open("/admin/folders");
  await button(page, "Index a folder").click();
  await type(page, "Full path", `${shared.rigs.root}-typo`);
  await page.getByRole("dialog").getByText("it does not exist").waitFor();
  await type(page, "Full path", `"${shared.rigs.root}"`);
  await page.getByText("1 problem").click();
  await page.getByText("page.rhd is not an Intan file").waitFor();
  await expectSound(page);
  await page.getByRole("link", { name: `${DAYS + 1} recordings` }).click();
  await page.getByText(`${DAYS + 1} sessions`).waitFor();
});

test("search, filters, order and page live in the address, and the CSV follows them", async () => {
  const page = await shared.open("/sessions", { timezoneId: "Asia/Tokyo" });
  await untilRows(page, 50);
  await button(page, "Next").click();
  await untilRows(page, 3);
  await rowsOf(page).last().getByText("1 Mar 2019, 14:30:00").waitFor();

  await field(page, "Search sessions").pressSequentially('NEAR("');
  await page.getByText("No session matches").waitFor();
  await button(page, "Show all sessions").click();
  await button(page, "Length").first().click();
  await type(page, "Shortest", "1,5 s");
  await untilRows(page, 1);
  await page.goBack();

  await button(page, "Apr").click();
  await untilRows(page, 21);
  await button(page, "Started").click();
  await page.reload();
  await rowsOf(page).first().getByText("1 Apr 2019").waitFor();
  expect(new URL(page.url()).search).toBe("?from=2019-04-01&to=2019-04-30&sort=started&order=asc");
  const lines = (await download(page, "CSV")).buffer.toString().trim().split("\r\n");
  expect(lines).toHaveLength(22);
  expect(lines[1]).toContain("2019-04-01T14:30:00");

  await button(page, "2 Mar 2019: 60 ms").click();
  await untilRows(page, 1);
  await expectSound(page);
  await page.goto("/sessions?status=lost");
  await page.getByText("This address holds a wrong filter").waitFor();
});

test("what is written about several sessions, one session and their subject can be found", async () => {
  const page = await shared.open("/sessions?query=odours");
  await untilRows(page, 2);
  await field(page, "Select this page").click();
  await button(page, "Describe").click();
  const dialog = page.getByRole("dialog");
  await field(dialog, "Subject").fill("<b>locust-7</b>");
  await field(dialog, "Add tags").pressSequentially("hexanol, for paper");
  await expectSound(page, "[role=dialog]");
  await button(dialog, "Change 2 sessions").click();
  await rowsOf(page).last().getByText("hexanol, for paper").waitFor();

  await rowsOf(page).first().getByRole("link").click();
  const panel = page.getByRole("region", { name: "Description" });
  await panel.getByRole("radio", { name: "Doubtful" }).click();
  await panel.getByText("Judged by admin").waitFor();
  await button(panel, "Edit").click();
  await button(dialog, "Remove hexanol").click();
  await field(dialog, "Notes").fill("Antenne beschädigt");
  await button(dialog, "Save").click();
  await panel.getByText("Antenne beschädigt").waitFor();

  await page.getByRole("link", { name: "Subjects" }).click();
  await button(page, "Edit <b>locust-7</b>").click();
  await field(dialog, "Name").fill("locust-7");
  await field(dialog, "Species").fill("Schistocerca americana");
  await button(dialog, "Save").click();
  await page.getByRole("cell", { name: "Schistocerca americana" }).waitFor();
  await expectSound(page);

  await page.getByRole("link", { name: "2 sessions" }).click();
  await untilRows(page, 2);
  await field(page, "Search sessions").fill("schistocerca BESCHADIGT");
  await untilRows(page, 1);
  const { sessions } = await shared.lab.api.sessions.list.query({ verdict: "doubtful" });
  expect(sessions).toMatchObject([{ subject: "locust-7", tags: ["for paper"], verdictBy: "admin" }]);
});

test("a viewer finds sessions, and is told why they cannot describe them", async () => {
  const page = await shared.open("/sessions", { token: await shared.lab.createToken("viewer") });
  await field(page, "Select this page").click();
  expect(await reasonOf(button(page, "Describe"))).toContain("needs the operator role");
});

test("a rig's folder is indexed from the command line, and shows as unreachable while the rig is off", async () => {
  const { lab, rigs } = shared;
  const moved = join(lab.folder, "on-the-rig");
  renameSync(join(rigs.root, "overnight"), moved);
  await lab.cli("index", rigs.root);
  const { stdout } = await lab.cli("index", moved, "--rig", "bench", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ rig: "bench", entries: 1, added: 0 });
  const page = await shared.open("/sessions?query=on-the-rig");
  await untilRows(page, 1);
  expect(await rowsOf(page).textContent()).not.toContain("Unreachable");
  await rigs.rig.stop();
  await rowsOf(page).getByText("Unreachable").waitFor();
});
