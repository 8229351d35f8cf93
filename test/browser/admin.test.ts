import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser, openPage, seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { temporaryFolder } from "../support/lab-process.ts";
import { spawnRigdeck } from "../support/rigdeck.ts";
import { button, field } from "./steps.ts";

const PASSWORD = "correct horse battery";

const { folder, remove } = temporaryFolder();
let [server, browser] = [];
beforeAll(async () => {
  // Without --json, as a person starts it.
  server = spawnRigdeck(["console", "--data", join(folder, "lab"), "--port", "0"]);
  browser = await launchBrowser();
});
afterAll(async () => {
  server.child.kill("SIGINT");
  await Promise.all([server.ended, browser?.close()]);
  remove();
});

async function choosePassword(page, repeated = PASSWORD) {
  await field(page, "New password").fill(PASSWORD);
  await field(page, "The same again").fill(repeated);
  await button(page, "Save and sign in").click();
}

async function pick(page, name: string, item: string) {
  await button(page, `Manage ${name}`).click();
  await page.getByRole("menuitem", { name: item }).click();
}

async function inspect(page) {
  expect([await seriousViolations(page), await sidewaysOverflow(page)], page.url()).toEqual([[], 0]);
}

test("a lab's first hour, on a phone: the admin's account, an invitation, a token, a rig and the audit log", async () => {
  const printedLink = () => /http\S+\/welcome#\S+/.exec(server.output.stdout)?.[0];
  await expect.poll(printedLink, { timeout: 60_000 }).toBeDefined();
  const lab = { url: new URL(printedLink()).origin };
  const ana = await openPage(browser, lab, printedLink(), { viewport: { width: 390, height: 800 } });
  const section = (name: string) => ana.getByRole("navigation", { name: "Admin" }).getByText(name).click();
  await field(ana, "Your name").fill("Ana");
  await field(ana, "Email").fill("ana@example.org");
  await choosePassword(ana, "something else entirely");
  await ana.getByText("The two passwords differ").waitFor();
  await choosePassword(ana);

  await button(ana, "Account of Ana").click();
  await ana.getByRole("menuitem", { name: "Change password" }).click();
  for (const name of ["Present password", "New password", "The same again"])
    await field(ana, name).fill(PASSWORD);
  await button(ana, "Change password").click();
  await ana.getByText("Your password is changed").waitFor();

  await ana.getByRole("button", { name: "More" }).click();
  await ana.getByRole("menuitem", { name: "Admin" }).click();
  await button(ana, "Invite").click();
  await field(ana, "Name").fill("Ben");
  await field(ana, "Email").fill("ben@example.org");
  await button(ana, "Make the link").click();
  const ben = await openPage(browser, lab, await ana.getByRole("dialog").locator("code").textContent());
  await button(ana, "Done").click();
  await inspect(ana);
  await choosePassword(ben);
  await button(ben, "Account of Ben").waitFor();

  await ben.context().clearCookies();
  await ben.goto("/admin/audit?from=mail#top");
  await field(ben, "Email").fill("Ben@example.org");
  await field(ben, "Password").fill(PASSWORD);
  await button(ben, "Sign in").click();
  await ben.getByText("This is for admins").waitFor();
  expect(ben.url()).toBe(`${lab.url}/admin/audit?from=mail#top`);
  await pick(ana, "Ben", "Remove");
  await button(ana, "Remove person").click();

  await section("Tokens");
  await button(ana, "New token").click();
  await field(ana, "Name").fill("nightly");
  await button(ana, "Make token").click();
  await ana.getByText(/^rdk_/).waitFor();
  await button(ana, "Done").click();
  await inspect(ana);
  await button(ana, "Revoke nightly").click();
  await button(ana, "Revoke token").click();
  await ana.getByText("No tokens yet").waitFor();

  await section("Rigs");
  await button(ana, "Add rig").click();
  await field(ana, "Name").fill("rig-1");
  await field(ana, "Name").press("Enter");
  await button(ana, "Done").click();
  await pick(ana, "rig-1", "Rename");
  await field(ana, "New name").fill("Cave");
  await button(ana, "Rename").click();
  await pick(ana, "cave", "Revoke");
  await button(ana, "Revoke rig").click();
  await ana.getByText("Revoked", { exact: true }).waitFor();
  await ana.getByRole("dialog").waitFor({ state: "detached" });
  await inspect(ana);

  await section("Audit log");
  await field(ana, "Search the log").fill("ana rename");
  await expect
    .poll(() => ana.locator("main li").allTextContents())
    .toEqual([expect.stringContaining("to: cave")]);
  await inspect(ana);
  await ben.getByText("Sign in to Rigdeck").waitFor();
});
