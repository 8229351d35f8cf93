import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  MAIL_PASSWORD,
  startMailServer,
  startWebhookReceiver,
} from "../../apps/console/src/server/alerts/testing/receivers.ts";
import { seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { button, field, reasonOf, SMALL_RIG, sharedLab } from "./steps.ts";

const shared = sharedLab((lab) => lab.addRig("bench", SMALL_RIG));
const region = (page, name) => page.getByRole("region", { name, exact: true });

/** Adds it through the dialog, and presses its test button. */
async function addDestination(page, kind, choices, texts) {
  await button(page, "Add destination").click();
  const dialog = page.getByRole("dialog");
  for (const [name, label] of Object.entries({ Kind: kind, ...choices }))
    await field(dialog, name).selectOption({ label });
  for (const [name, text] of Object.entries(texts)) await field(dialog, name).fill(String(text));
  await button(dialog, "Save").click();
  await button(page, `Test ${kind}`).click();
  await page.getByText(`“${kind}” took the test`).waitFor();
}

test("what befalls a rig while the console is dead reaches the page, the mailbox and the webhook once", async () => {
  const { lab, rigs: rig } = shared;
  const [mail, hook] = [await startMailServer(), await startWebhookReceiver()];
  const page = await shared.open("/alerts");
  await page.getByText("nobody hears of trouble at night").waitFor();
  const { host, port, user, from } = mail.target;
  const To = '"Ruiz, Ana" <ana@lab.example>; li@lab.example';
  const account = { "Mail server": host, Port: port, User: user, Password: MAIL_PASSWORD };
  await addDestination(page, "Email", { Encryption: "None" }, { To, From: from, ...account });
  await addDestination(page, "JSON webhook", {}, { Address: ` ${hook.url} ` });
  expect(mail.mails).toMatchObject([{ recipients: ["ana@lab.example", "li@lab.example"] }]);

  const { path } = await lab.api.rig.start.mutate({ rig: "bench", subject: "mouse-12" });
  await lab.api.rig.setTtl.mutate({ rig: "bench", line: 9, high: true });
  const journal = () => readFile(join(path, "events.jsonl"), "utf8");
  await expect.poll(journal).toContain("outputs-changed");
  const logs = [(await lab.killConsole()).stderr];
  // The rig's computer loses power, and comes back with a loose headstage.
  await rig.kill();
  const rejoined = rig.process.start(["--fault", "headstage-pulled:at=1s"]);
  await expect.poll(journal).toContain("headstage-gone");

  // The mail server is away at first, and a second kill finds the emails still queued.
  mail.isDown = true;
  await Promise.all([lab.startConsole(), rejoined]);
  const waiting = async () => (await lab.api.alerts.destinations.list.query()).map((each) => each.waiting);
  await expect.poll(waiting).toEqual([3, 0]);
  logs.push((await lab.killConsole()).stderr);
  mail.isDown = false;
  await lab.startConsole();
  await page.reload();
  await button(page, "Test Email").click();
  await expect.poll(waiting).toEqual([0, 0]);

  const [lost, outputs, headstage] = ["lost samples", "resumed with its outputs off", "lost a headstage"].map(
    (words) => `bench ${words}`,
  );
  await expect
    .poll(async () => (await region(page, "Needs attention").locator("h3").allTextContents()).sort())
    .toEqual([lost, outputs, headstage].sort());
  await page.setViewportSize({ width: 390, height: 800 });
  expect([await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([[], 0]);
  await button(page, `Acknowledge: ${lost}`).click();
  await region(page, "History").getByText("Acknowledged by admin").waitFor();
  await button(page, `Snooze: ${outputs}`).click();
  await page.getByRole("menuitem", { name: "For 4 hours" }).click();
  await region(page, "Still open, and kept quiet").getByText("Snoozed by admin").waitFor();

  await page.goto("/");
  await region(page, "Morning report").getByText("Trouble on bench: of 1 session, 1 with gaps").waitFor();
  await region(page, "Morning report").getByText("The agent was killed").waitFor();
  expect([await seriousViolations(page), await sidewaysOverflow(page)]).toEqual([[], 0]);

  await lab.untilOnline("bench");
  await lab.api.rig.stop.mutate({ rig: "bench" });
  await expect.poll(async () => (await lab.cli("alerts", "--history")).stdout).toMatch(/cleared.*headstage/);
  const isAlert = (title) => title.startsWith("Fault");
  const faults = [lost, outputs, headstage].map((title) => `Fault: ${title}`).sort();
  expect(hook.titles().filter(isAlert).sort()).toEqual(faults);
  expect(mail.subjects().filter(isAlert).sort()).toEqual(faults);

  const token = await lab.createToken("viewer");
  const asViewer = await shared.open("/alerts", { token });
  expect(await reasonOf(button(asViewer, "Test Email"))).toContain("admin");
  const audit = await lab.api.audit.list.query({});
  expect(JSON.stringify(audit)).toContain("target.password: (hidden)");
  const lists = [lab.api, lab.clientFor(token)].map((api) => api.alerts.destinations.list.query());
  expect(JSON.stringify([await Promise.all(lists), audit, logs, lab.console.stderr])).not.toMatch(
    /horse|secret-path/,
  );
});
