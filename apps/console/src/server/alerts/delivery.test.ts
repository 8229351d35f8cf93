import { expect, test } from "vitest";
import { TargetDraft } from "./delivery/target.ts";
import { MAIL_PASSWORD, startMailServer, startWebhookReceiver } from "./testing/receivers.ts";
import { HOUR, MINUTE, simulatedLab } from "./testing/simulated-lab.ts";

const raise = (lab, title: string, message = "Look.") =>
  lab.alerts.raise({ kind: "loss", cause: "trial", about: title, level: "fault", title, message });
const summaries = (lab) => lab.watch.destinations.summaries(true);

test("notes outlast an outage and a restart, in order, with growing pauses, and hold up nobody else", async () => {
  const lab = simulatedLab();
  const [mail, hook, other] = [
    await startMailServer(),
    await startWebhookReceiver(),
    await startWebhookReceiver(),
  ];
  for (const target of [mail.target, { kind: "json", url: hook.url }, { kind: "json", url: other.url }])
    lab.addDestination(target);
  mail.isDown = true;
  hook.status = 503;
  raise(lab, "One");
  raise(lab, "Two");
  const triedAt = [];
  for (let second = 0; second < 80; second++) {
    if (second === 20) lab.restart();
    await lab.pass(1);
    if (hook.tries > triedAt.length) triedAt.push(second);
  }
  expect(triedAt).toEqual([0, 10, 30, 70]);
  expect(other.calls).toHaveLength(2);
  expect(summaries(lab)).toMatchObject([
    { waiting: 2, failure: expect.stringContaining("451 Try later") },
    { waiting: 2, failure: "The receiver answered 503: it is busy or down." },
    { waiting: 0, failure: null },
  ]);

  mail.isDown = false;
  hook.status = 200;
  lab.now -= 5 * HOUR;
  await lab.pass(3, 15 * MINUTE);
  expect([mail.subjects(), hook.titles()]).toEqual(Array(2).fill(["Fault: One", "Fault: Two"]));
  expect(summaries(lab)).toMatchObject(Array(3).fill({ waiting: 0, failure: null, dropped: 0 }));
});

test("a note that is under way when the console is stopped is not sent again", async () => {
  const lab = simulatedLab();
  const hook = await startWebhookReceiver();
  lab.addDestination({ kind: "json", url: hook.url });
  raise(lab, "One");
  raise(lab, "Two");
  await Promise.all([lab.watch.round(), lab.watch.close()]);
  expect(hook.titles()).toEqual(["Fault: One"]);
  lab.restart();
  await lab.pass(2, MINUTE);
  expect(hook.titles()).toEqual(["Fault: One", "Fault: Two"]);
});

test("a catalog that refuses a destination does not quote its secret", () => {
  const lab = simulatedLab();
  lab.db.$client.exec("pragma query_only = on");
  expect(() => lab.addDestination({ kind: "slack", url: "http://127.0.0.1/secret-path" })).toThrow(
    /^attempt to write a readonly database$/,
  );
});

test("a note that is refused, or past the queue's bound, is given up and counted", async () => {
  const lab = simulatedLab();
  const hook = await startWebhookReceiver();
  lab.addDestination({ kind: "json", url: hook.url });
  hook.status = 400;
  for (let note = 0; note < 502; note++) raise(lab, `Note ${note}`);
  await lab.pass(1);
  expect(summaries(lab)).toMatchObject([{ waiting: 500, dropped: 2 }]);
  await lab.pass(2, MINUTE);
  expect(summaries(lab)).toMatchObject([{ waiting: 499, dropped: 3 }]);
});

test("users' text stays text in every format", async () => {
  const lab = simulatedLab();
  const [mail, hook] = [await startMailServer(), await startWebhookReceiver()];
  lab.addDestination(mail.target);
  for (const kind of ["slack", "teams", "ntfy"])
    lab.addDestination({ kind, url: `${hook.url.replace("//", "//ana:p%40ss@")}/${kind}` });
  const message = "<!channel> <b>R&D</b> *bold* [here](https://x.example)";
  raise(lab, "Mäuse 🐁 <i>\r\nBcc: li@lab.example", message);
  await lab.pass(1);
  const title = "Fault: Mäuse 🐁 <i> Bcc: li@lab.example";
  const escaped = "&lt;!channel&gt; &lt;b&gt;R&amp;D&lt;/b&gt; *bold* [here](https://x.example)";
  const [slack, teams, ntfy] = ["slack", "teams", "ntfy"].map((kind) =>
    hook.calls.find(({ url }) => url.endsWith(kind)),
  );

  expect(mail.mails).toMatchObject([{ subject: title, recipients: ["ana@lab.example"] }]);
  expect(mail.mails[0].html).toContain(escaped);
  expect(mail.mails[0].text).toBe(
    `${message}\n\n10 Mar 2026, 12:00 CET\nhttps://rigdeck.lab.example/alerts\n`,
  );
  expect(JSON.parse(slack.body).blocks[1].text).toEqual({ type: "plain_text", text: escaped, emoji: false });
  expect(slack.body).not.toMatch(/<[!ib]/);
  expect(JSON.parse(teams.body).attachments[0].content.body[1].inlines).toEqual([
    { type: "TextRun", text: message },
  ]);
  expect(Buffer.from(ntfy.headers["x-title"].slice(10, -2), "base64").toString()).toBe(title);
  expect(ntfy.headers).toMatchObject({ "x-priority": "5", authorization: `Basic ${btoa("ana:p@ss")}` });
});

test("the test button says what is wrong, and no answer holds a secret", async () => {
  const lab = simulatedLab();
  const [mail, hook] = [await startMailServer(), await startWebhookReceiver()];
  const tryOut = (target) => lab.watch.outbox.test(lab.addDestination(target), "Ana");
  await tryOut(mail.target);
  await expect(tryOut({ ...mail.target, password: "wrong horse" })).rejects.toThrow("user name or password");
  await expect(tryOut({ ...mail.target, security: "starttls" })).rejects.toThrow("encryption");
  await expect(tryOut({ ...mail.target, to: ["Li <li@lab.example>", "nobody@lab.example"] })).rejects.toThrow(
    "refused nobody@lab.example; the others got it",
  );
  expect(mail.mails.map(({ recipients }) => recipients)).toEqual([["ana@lab.example"], ["li@lab.example"]]);
  hook.status = 302;
  await expect(tryOut({ kind: "slack", url: hook.url })).rejects.toThrow("redirects");
  expect(hook.tries).toBe(1);
  hook.close();
  await expect(tryOut({ kind: "slack", url: hook.url })).rejects.toThrow("cannot be reached");
  expect(JSON.stringify(summaries(lab))).not.toMatch(/horse|secret-path/);
  expect(JSON.stringify(lab.watch.destinations.summaries(false))).not.toMatch(/lab\.example|127\.0/);
});

test("a secret that is left out is kept, but a password never follows to another server", async () => {
  const lab = simulatedLab();
  const { target } = await startMailServer();
  const id = lab.addDestination(target);
  const change = (more) => lab.addDestination({ ...target, password: undefined, ...more }, { id });
  change({ to: ["li@lab.example"] });
  expect(lab.watch.destinations.get(id).target).toMatchObject({
    password: MAIL_PASSWORD,
    to: ["li@lab.example"],
  });
  expect(() => change({ host: "smtp.other.example" })).toThrow("Give the password");
  expect(() => lab.addDestination({ kind: "slack" })).toThrow("Give the address");
  for (const wrong of [
    { kind: "json", url: "hooks.example/1" },
    { ...target, host: "smtp.lab.example:587" },
    { ...target, to: ["ana"] },
  ])
    expect(TargetDraft.safeParse(wrong).success).toBe(false);
});

test("the heartbeat comes once a minute, carries no alerts, and stops while alerts cannot be raised", async () => {
  const lab = simulatedLab();
  const hook = await startWebhookReceiver();
  lab.addDestination({ kind: "heartbeat", url: hook.url });
  raise(lab, "One");
  await lab.pass(30, 10_000);
  expect(hook.calls).toMatchObject(Array(5).fill({ method: "GET", body: "" }));
  lab.db.$client.exec("alter table alerts rename to broken");
  await lab.pass(30, 10_000);
  expect(hook.calls.length).toBeLessThanOrEqual(6);
  expect(lab.logged.splice(0)).toHaveLength(2);
});
