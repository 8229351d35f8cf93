import { expect, test } from "vitest";
import { startMailServer, startWebhookReceiver } from "./testing/receivers.ts";
import { HOUR, MINUTE, simulatedLab } from "./testing/simulated-lab.ts";

const NIGHT = { name: "Sleep", at: "2026-03-10T20:00", durationSeconds: 3600 };

async function watchedLab() {
  const lab = simulatedLab();
  const hook = await startWebhookReceiver();
  lab.addDestination({ kind: "json", url: hook.url });
  return { lab, hook, rig: lab.addRig("rig-1") };
}

const warning = (code: string) => ({ code, message: `It says ${code}.` });

test("mail server and webhook get each kind of alert once, and a note for each condition that clears", async () => {
  const lab = simulatedLab();
  const [mail, hook] = [await startMailServer(), await startWebhookReceiver()];
  lab.addDestination(mail.target);
  lab.addDestination({ kind: "json", url: hook.url });
  const [off, usb, full, weak, flat, lossy, planned, bare] = "abcdefgh".split("").map(lab.addRig);
  for (const rig of [usb, weak, flat, lossy]) rig.begin();
  const [run] = lab.plan({ name: "Sleep", rigs: ["g"], at: "2026-03-10T12:00:30", durationSeconds: 60 });
  lab.plan({ name: "Soon", rigs: ["h"], at: "2026-03-10T12:45", durationSeconds: 60 });
  await lab.pass(15);

  off.online = false;
  const recording = usb.status.state;
  usb.status.state = { ...recording, kind: "faulted", reason: "The board was unplugged." };
  full.status.warnings = [warning("disk-low")];
  full.clockAheadMs = -90_000;
  weak.status.warnings = ["supply-low", "headstage-gone", "disk-slow"].map(warning);
  weak.notice("headstage-gone");
  flat.status.flatChannels = ["A-007"];
  bare.status.state = { kind: "no-board", reason: "No board is plugged in." };
  lossy.gap();
  const notices = [
    "late-start",
    "outputs-not-resumed",
    "triggers-limited",
    "preset-failed",
    "moved-to-spare",
    "plan-refused",
    "trigger-unwatched",
    "clock-stepped",
  ];
  off.notice("clock-stepped");
  for (const code of [...notices, "settings-changed"]) lossy.notice(code);
  lossy.tell({ kind: "trigger", source: "rig", outcome: "dropped" });
  lossy.end("failed", "The disk is gone.");
  await lab.pass(130);
  lab.restart();
  await lab.pass(130);

  off.online = true;
  usb.status.state = recording;
  Object.assign(full, { clockAheadMs: 0 }).status.warnings = [];
  weak.status.warnings = [];
  flat.status.flatChannels = [];
  bare.status.state = { kind: "idle" };
  planned.miss(run, "The rig had no board.");
  await lab.pass(60);

  const conditions = [
    ...["rig-offline", "data-stopped", "disk-low", "clock-off", "supply-low", "headstage-gone"],
    ...["falling-behind", "channels-flat", "run-at-risk", "run-silent"],
  ];
  const losses = ["samples-lost", ...notices, "trigger-dropped", "session-failed", "session-missed"];
  expect(
    hook
      .notes()
      .map(({ type, alert }) => `${type} ${alert.cause}`)
      .sort(),
  ).toEqual(
    [
      ...[...conditions, ...losses].map((cause) => `raised ${cause}`),
      ...conditions.map((cause) => `cleared ${cause}`),
    ].sort(),
  );
  expect(mail.subjects()).toEqual(hook.titles());
  expect(lab.openCauses().sort()).toEqual(losses.sort());
});

test("a hundred gaps are one alert, which stays until acknowledged; the next gap is news again", async () => {
  const { lab, hook, rig } = await watchedLab();
  const sessionId = rig.begin();
  for (let gap = 0; gap < 100; gap++) {
    rig.gap();
    await lab.pass(1);
  }
  const [alert, ...others] = lab.alerts.open();
  expect([alert, others]).toMatchObject([{ count: 100, sessionIds: [sessionId] }, []]);
  lab.alerts.acknowledge(alert.id, "Ana");
  expect(lab.alerts.acknowledge(alert.id, "Li")).toMatchObject({
    acknowledgedBy: "Ana",
    closedUtcMs: lab.now,
  });
  rig.gap();
  rig.end("interrupted");
  await lab.pass(1);
  expect(hook.titles()).toEqual(["Fault: rig-1 lost samples", "Fault: rig-1 lost samples"]);
});

test("an event gets its one alert wherever the console dies", async () => {
  const { lab, hook, rig } = await watchedLab();
  rig.begin();
  rig.gap();
  lab.restart();
  // After the alert is written, and before the event is marked as seen.
  lab.db.$client.exec(
    "create trigger die before delete on alert_unread_events begin select raise(abort, 'died'); end",
  );
  await lab.pass(3);
  expect(lab.logged.splice(0)).toEqual(["Alerts cannot read the rigs' events: died"]);
  lab.db.$client.exec("drop trigger die");
  for (let life = 0; life < 3; life++) {
    lab.restart();
    await lab.pass(1);
  }
  expect(lab.alerts.open()).toMatchObject([{ cause: "samples-lost", count: 1 }]);
  expect(hook.calls).toHaveLength(1);
});

test("a gap is raised when it takes the place of deleted events, and an old folder's gap is not", async () => {
  const { lab, rig } = await watchedLab();
  rig.begin();
  rig.gap();
  await lab.pass(1);
  lab.alerts.acknowledge(lab.alerts.open()[0].id, "Ana");
  lab.db.$client.exec(`
    insert into events (sequence, id, rig, at, level, message, kind, body)
      select -1, 'old', 'rig-2', at, level, message, kind, body from events where kind = 'gap';
    delete from events where sequence >= 0`);
  rig.gap();
  await lab.pass(1);
  expect(lab.alerts.open()).toMatchObject([{ cause: "samples-lost", rig: "rig-1", count: 1 }]);
});

test("a session cut short has an alert even after an earlier gap, unless it goes on in a spare folder", async () => {
  const { lab, rig } = await watchedLab();
  const first = rig.begin(undefined, { plannedSeconds: 3600 });
  rig.gap();
  rig.begin(undefined, { plannedSeconds: 3600, continues: first });
  rig.gap();
  const second = rig.sessionId;
  rig.sessionId = first;
  rig.tell({ kind: "session-ended", status: "interrupted" });
  rig.sessionId = second;
  rig.end("interrupted", "The disk is full.");
  await lab.pass(1);
  const cut = lab.alerts.open().filter(({ cause }) => cause === "session-interrupted");
  expect(cut).toMatchObject([{ sessionIds: [second], message: "The disk is full." }]);
});

test("a weekend of missed runs is one alert that names every session", async () => {
  const { lab, hook, rig } = await watchedLab();
  const runs = lab.plan({ ...NIGHT, rigs: ["rig-1"], durationSeconds: 600, everySeconds: 3600 });
  lab.now += 48 * HOUR;
  for (const run of runs) rig.miss(run, "The agent was not running.");
  await lab.pass(1);
  expect(lab.alerts.open()[0].sessionIds).toEqual(runs.map(({ plannedId }) => plannedId));
  expect(hook.notes()).toMatchObject([{ text: "The agent was not running. This has happened 40 times." }]);
});

test("a second missed night is told although nobody has acknowledged the first", async () => {
  const { lab, hook, rig } = await watchedLab();
  const nights = lab.plan({ ...NIGHT, rigs: ["rig-1"], weekdays: [1, 2, 3, 4, 5, 6, 7] });
  for (const run of nights) {
    lab.now = run.endUtcMs;
    rig.miss(run, "No board was plugged in.");
    await lab.pass(2);
  }
  const title = "rig-1 missed a run of “Sleep”";
  expect(hook.titles()).toEqual([`Fault: ${title}`, `Still open: ${title}`]);
});

test("a loss that waited for the console says when it happened", async () => {
  const { lab, hook, rig } = await watchedLab();
  rig.begin();
  rig.gap();
  lab.now += 9 * HOUR;
  lab.restart();
  await lab.pass(1);
  expect(hook.notes()).toMatchObject([{ text: "Lost 60 samples. That was on 10 Mar 2026, 12:00 CET." }]);
});

test("a condition that flaps for an hour is one alert and four messages", async () => {
  const { lab, hook, rig } = await watchedLab();
  for (let flap = 0; flap < 12; flap++) {
    rig.status.warnings = [warning("disk-low")];
    await lab.pass(12);
    rig.status.warnings = [];
    await lab.pass(10, 30_000);
  }
  await lab.pass(2, 15 * MINUTE);
  expect(hook.notes().map(({ type }) => type)).toEqual(["raised", "cleared", "raised", "cleared"]);
  expect(lab.alerts.history({ limit: 10 }).alerts).toMatchObject([{ count: 12 }]);
});

test("neither a restart, a clock step nor a broker outage makes rigs offline", async () => {
  const { lab, hook, rig } = await watchedLab();
  rig.begin();
  rig.status.warnings = [warning("disk-low")];
  await lab.pass(12);
  rig.online = false;
  lab.now += 5 * HOUR;
  lab.restart();
  await lab.pass(20, HOUR);
  rig.online = true;
  await lab.pass(1);

  lab.brokerIsUp = rig.online = false;
  await lab.pass(200);
  lab.brokerIsUp = true;
  await lab.pass(10);
  rig.online = true;
  await lab.pass(60);
  expect(hook.titles()).toEqual([
    "Warning: rig-1 is low on disk space",
    "Fault: The console has lost its broker",
    "Cleared: The console has lost its broker",
  ]);
});

test("an offline rig gets louder when its run draws near, even if acknowledged", async () => {
  const { lab, hook, rig } = await watchedLab();
  Object.assign(lab.addRig("never-seen"), { online: false, status: null, lastSeenUtcMs: null });
  const pager = await startWebhookReceiver();
  lab.addDestination({ kind: "json", url: pager.url }, { level: "fault" });
  lab.plan({ ...NIGHT, rigs: ["rig-1"] });
  rig.online = false;
  await lab.pass(125);
  lab.alerts.acknowledge(lab.alerts.open()[0].id, "Ana");
  lab.now = Date.parse("2026-03-10T19:05+01:00");
  await lab.pass(40);
  expect(hook.titles()).toEqual([
    "Warning: rig-1 is offline",
    "Now a fault: rig-1 is offline with a run due",
  ]);
  expect(pager.notes()).toMatchObject([{ text: expect.stringContaining("“Sleep” (Tue 20:00)") }]);
  expect(lab.alerts.open()).toMatchObject([{ level: "fault", acknowledgedBy: null }]);
});

test("a snoozed alert is told again when the snooze ends, unless it was acknowledged", async () => {
  const { lab, hook, rig } = await watchedLab();
  rig.notice("preset-failed");
  rig.notice("late-start");
  await lab.pass(1);
  const [late, preset] = lab.alerts.open();
  for (const { id } of [late, preset]) lab.alerts.snooze(id, 3600, "Ana");
  lab.alerts.acknowledge(preset.id, "Li");
  expect(() => lab.alerts.snooze(preset.id, 60, "Ana")).toThrow("no longer open");
  await lab.pass(59, MINUTE);
  expect(hook.calls).toHaveLength(2);
  await lab.pass(5, MINUTE);
  expect(hook.titles().slice(2)).toEqual(["Still open: rig-1 started late"]);
});

test("only channels that go flat during a session count, also across a restart", async () => {
  const { lab, rig } = await watchedLab();
  rig.status.flatChannels = ["A-000"];
  rig.begin();
  await lab.pass(60);
  expect(lab.openCauses()).toEqual([]);
  rig.status.flatChannels = ["A-000", "A-005", "A-006"];
  lab.restart();
  await lab.pass(35);
  expect(lab.alerts.open()).toMatchObject([
    { title: "2 channels went flat on rig-1", message: expect.stringMatching(/^A-005, A-006 carried/) },
  ]);
});

test("a rig that says it records while no sample is written has stopped", async () => {
  const { lab, rig } = await watchedLab();
  rig.begin();
  await lab.pass(20);
  expect(lab.openCauses()).toEqual([]);
  rig.isWriting = false;
  await lab.pass(12);
  expect(lab.openCauses()).toEqual(["data-stopped"]);
});
