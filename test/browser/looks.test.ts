import { beforeAll, describe, expect, test } from "vitest";
import { openPage, seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { button, field, openSettings, SMALL_RIG, sharedLab } from "./steps.ts";

const shared = sharedLab(async () => {});

test("a newcomer signs in, is told how to add a rig, picks a theme and signs out", async () => {
  const { lab, browser } = shared;
  const page = await openPage(browser, { url: lab.url }, "/");
  await button(page, "Use a token instead").click();
  await field(page, "Token").fill("rdk_wrong");
  await button(page, "Sign in").click();
  await page.getByText("This token is wrong, revoked or expired").waitFor();
  await field(page, "Token").fill(` ${lab.token} `);
  await button(page, "Sign in").click();

  await page.getByText("No rigs yet").waitFor();
  await button(page, "Add rig").click();
  const dialog = page.getByRole("dialog");
  await field(dialog, "Name").fill("rig 2");
  await button(dialog, "Add rig").click();
  await dialog.getByText("The name must be 1 to 40 lower-case letters").waitFor();
  await field(dialog, "Name").fill("rig-2");
  await button(dialog, "Add rig").click();
  await dialog.getByText(/^rigdeck agent --data \S+ --join rigdeck1_\S+$/).waitFor();
  await button(dialog, "Done").click();

  await button(page, "Theme").click();
  await page.getByRole("menuitem", { name: "Dark" }).click();
  await page.reload();
  await page.locator("html.dark").getByText("Not joined yet").waitFor();

  await button(page, "Account of admin").click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await page.waitForURL("/sign-in");
  await page.goto("/sessions");
  await page.getByText("Sign in to Rigdeck").waitFor();
});

/** A rig that records with a warning and has drifted, and one that is offline. Gives the session's id. */
async function furnish({ api, addRig, addLightRig, untilOnline }) {
  const [{ name: rig }, gone] = await Promise.all([addRig("bench", SMALL_RIG), addLightRig("gone")]);
  await gone.close();
  const { revision } = await api.rigs.detail.query({ rig });
  await api.presets.save.mutate({ name: "Spikes", patch: { sampling: { upperHz: 2000 } } });
  await api.presets.applyTo.mutate({ name: "Spikes", rigs: [{ rig, revision }] });
  await api.rig.changeSettings.mutate({
    rig,
    basedOnRevision: revision,
    patch: { sampling: { upperHz: 7500 } },
  });
  const { sessionId } = await api.rig.start.mutate({
    rig,
    subject: "mouse-12-of-the-second-cohort-left-bulb",
  });
  await untilOnline("gone", false);
  return sessionId;
}

/** Checks the page as it is on a phone in the dark theme, and on a desk in the light one. */
async function inspect(page, within) {
  for (const [colorScheme, width] of [
    ["dark", 390],
    ["light", 1280],
  ]) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await page.locator(`html.${colorScheme}`).waitFor();
    await expect.poll(() => sidewaysOverflow(page), { message: `at ${width} px` }).toBe(0);
    expect(await seriousViolations(page, within), colorScheme).toEqual([]);
  }
}

describe("axe finds nothing serious in either theme, and 390 px are enough, for", () => {
  let sessionId = "";
  beforeAll(async () => {
    sessionId = await furnish(shared.lab);
  });

  test.each([
    ["/rigs/bench", "A-000"],
    ["/rigs/gone", "A-000"],
    ["/sessions", "Started"],
    ["/sessions/ID", "SHA-256"],
    ["/presets", "bench drifted"],
    ["/no-such-page", "There is no page at this address"],
    ["/sign-in?link=expired", "has expired"],
  ])("%s", async (path, text) => {
    const page = await shared.open(path.replace("ID", sessionId));
    await page.getByText(text).first().waitFor();
    await inspect(page);
  });

  test("all rigs as cards, as a table and behind a dialog", async () => {
    const page = await shared.open("/");
    await field(page, "Select bench").click();
    await inspect(page);
    await page.getByRole("radio", { name: "Compact" }).click();
    await inspect(page, "main");
    await button(page, "Apply preset").click();
    await page.getByText("Becomes").waitFor();
    await inspect(page, "[role=dialog]");
  });

  test("each tab of the settings", async () => {
    const page = await shared.open("/rigs/bench");
    // Pauses the traces, whose drawing would only compete with axe.
    await page.getByText("A-000").first().waitFor();
    await page.keyboard.press("p");
    for (const tab of ["Signal", "Ports", "Impedance", "Outputs", "Files", "Log"]) {
      await (await openSettings(page, tab)).getByRole("tabpanel").locator("section, li").first().waitFor();
      await inspect(page, "aside[aria-label=Settings]");
    }
  });
});
