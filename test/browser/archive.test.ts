import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { recordSession } from "../archive/steps.ts";
import { seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { hasOutsideReaders, python } from "../support/reference.ts";
import { scratchFolder } from "../support/scratch.ts";
import { button, download, field, SMALL_RIG, sharedLab, type } from "./steps.ts";

const shared = sharedLab((lab) => lab.addRig("rig-1", SMALL_RIG));

test("an admin sets up the archive, and then exports, opens and deletes a session", async () => {
  const { lab } = shared;
  const recording = recordSession(lab, "rig-1", 0.5);
  const page = await shared.open("/admin/archive", { viewport: { width: 390, height: 800 } });
  await button(page, "Choose a folder").click();
  await type(page, "Full path", "archive");
  await page.getByText("is not a full path").waitFor();
  await type(page, "Full path", scratchFolder());
  await type(page, "Rate limit in MB/s", "12,5 MB/s");
  const session = await recording;
  await page.getByText("1 session", { exact: true }).waitFor();
  await expect.poll(async () => (await lab.api.archive.status.query()).rules.megabytesPerSecond).toBe(12.5);
  expect([await sidewaysOverflow(page), await seriousViolations(page)]).toEqual([0, []]);

  await page.goto(`/sessions/${session.id}`);
  await page
    .getByRole("region", { name: "Copies" })
    .getByRole("row", { name: /^Archive Reachable \d/ })
    .waitFor();
  await button(page, "Export").click();
  await field(page, "Format").selectOption({ label: "MATLAB" });
  await type(page, "To", "0,2 s");
  const { name, buffer } = await download(page, /^Download 1 file/);
  expect([name.endsWith(".mat"), String(buffer.subarray(0, 6))]).toEqual([true, "MATLAB"]);

  await button(page, "Open in code").click();
  const code = await page.locator("pre").textContent();
  await page.keyboard.press("Escape");
  if (hasOutsideReaders()) {
    // As on another computer, where it has to download. Each channel of the counter is 257 steps above the last.
    const elsewhere = code.replace(/^FOLDER = .*/m, 'FOLDER = "nowhere"');
    const report = "print(microvolts.shape, round((microvolts[0, 1] - microvolts[0, 0]) / 0.195) % 65536)";
    const options = { cwd: scratchFolder(), env: { ...process.env, ...lab.env }, encoding: "utf8" };
    expect(execFileSync(python, ["-c", elsewhere + report], options)).toBe(`(${session.samples}, 16) 257\n`);
  }

  await button(page, "Delete session").click();
  await type(page, "Type “delete” to confirm", "delete");
  await page.waitForURL("/sessions");
  expect(existsSync(session.path)).toBe(false);
});
