import { readFile } from "node:fs/promises";
import { afterAll, beforeAll } from "vitest";
import { launchBrowser, openPage } from "../support/browser.ts";
import { startLab } from "../support/lab.ts";

/** One lab and one browser for all tests of a file. `furnish` adds its rigs, and what it returns is `rigs`. */
export function sharedLab(furnish) {
  const shared = {
    lab: undefined,
    browser: undefined,
    rigs: undefined,
    open: (path, { token = shared.lab.token, ...options } = {}) =>
      openPage(shared.browser, { url: shared.lab.url, token }, path, options),
  };
  beforeAll(async () => {
    [shared.lab, shared.browser] = await Promise.all([startLab(), launchBrowser()]);
    shared.rigs = await furnish(shared.lab);
  });
  afterAll(() => Promise.all([shared.browser?.close(), shared.lab?.close()]));
  return shared;
}

/** Few channels at a low rate, since the tests share the computer with the rigs. */
export const SMALL_RIG = { channels: 16, signal: "counter", args: ["--rate", "5000", "--upper", "2000"] };

export const button = (within, name) => within.getByRole("button", { name, exact: true });
export const field = (within, name) => within.getByLabel(name, { exact: true });
export const stateOf = (page, rig) => page.getByRole("status", { name: `State of ${rig}`, exact: true });

export async function type(within, name, text) {
  await field(within, name).fill(text);
  await field(within, name).press("Enter");
}

export async function openSettings(page, tab) {
  const panel = page.getByRole("complementary", { name: "Settings" });
  if (!(await panel.isVisible())) await button(page, "Settings").click();
  await panel.getByRole("tab", { name: tab }).click();
  return panel;
}

/** What a disabled control says when it is clicked. */
export async function reasonOf(control) {
  await control.and(control.page().locator("[aria-disabled=true]")).click({ force: true });
  const reason = await control.page().getByRole("tooltip").last().textContent();
  await control.page().keyboard.press("Escape");
  return reason;
}

export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return {
    name: file.suggestedFilename(),
    mimeType: "application/octet-stream",
    buffer: await readFile(await file.path()),
  };
}
