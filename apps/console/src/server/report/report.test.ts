import { expect, test } from "vitest";
import { startMailServer } from "../alerts/testing/receivers.ts";
import { HOUR, MINUTE, RATE_HZ, simulatedLab } from "../alerts/testing/simulated-lab.ts";

const at = (time: string) => Date.parse(`2026-03-${time}+01:00`);

function night(names: string[], name = "Sleep") {
  const lab = simulatedLab();
  const rigs = names.map(lab.addRig);
  const runs = lab.plan({ name, rigs: names, at: "2026-03-10T20:00", endTime: "06:00" });
  lab.now = at("10T20:00");
  const runOf = (rig) => runs.find((run) => run.rig === rig.name);
  return { lab, rigs, runOf, report: () => lab.watch.morning.report() };
}

test("a good night says so in one line, and a night under way is not yet called complete", async () => {
  expect(simulatedLab().watch.morning.report()).toMatchObject({ verdict: "empty", rigs: [] });
  const { lab, rigs, runOf, report } = night(["rig-1", "rig-2"]);
  for (const rig of rigs) rig.begin(runOf(rig));
  await lab.pass(5, HOUR);
  expect(report()).toMatchObject({
    headline: "All is well: 2 sessions still going",
    rigs: Array(2).fill({ plannedSeconds: 5 * 3600, recordedSeconds: 5 * 3600 }),
  });
  rigs[1].online = false;
  expect(report()).toMatchObject({
    verdict: "bad",
    headline: "Trouble on rig-2: of 2 sessions, 1 not heard from",
  });
  lab.now = at("11T06:00");
  for (const rig of rigs) rig.end();
  expect(report()).toMatchObject({ verdict: "good", headline: "All is well: 2 sessions recorded in full" });
});

test("a session is in the report although its rig's clock is ahead", () => {
  const lab = simulatedLab();
  const rig = lab.addRig("rig-1");
  rig.begin(undefined, { startedAt: new Date(lab.now + HOUR).toISOString() });
  rig.gap();
  expect(lab.watch.morning.report().headline).toBe("Trouble on rig-1: of 1 session, 1 with gaps");
});

test("channels that were flat in the night are in the report although their alert has cleared", async () => {
  const { lab, rigs, runOf, report } = night(["rig-1"]);
  rigs[0].begin(runOf(rigs[0]));
  await lab.pass(15);
  rigs[0].status.flatChannels = ["A-003"];
  await lab.pass(40);
  lab.now = at("11T06:00");
  rigs[0].end();
  await lab.pass(10);
  expect(report()).toMatchObject({
    headline: "1 session recorded in full, but there were warnings on rig-1",
    openAlerts: [],
    rigs: [{ entries: [{ remarks: [expect.stringContaining("A-003")] }] }],
  });
});

test("the email of a bad night gives planned against recorded, with every reason", async () => {
  const { lab, rigs, runOf } = night(["good", "gappy", "late", "missing"], "<b>Sleep</b>");
  const mail = await startMailServer();
  lab.addDestination({ ...mail.target, report: true }, { level: null });
  const [good, gappy, late, missing] = rigs;
  for (const rig of [good, gappy]) rig.begin(runOf(rig));
  gappy.gap(RATE_HZ);
  gappy.gap(2 * RATE_HZ);
  lab.now += 30 * MINUTE;
  late.begin(runOf(late));
  late.notice("late-start", "It started 30 min late.");
  lab.now = at("11T06:00");
  good.end();
  gappy.end("interrupted", "It ran its course. It has 2 gaps.");
  late.end("interrupted");
  missing.miss(runOf(missing), "No board was plugged in.");
  good.begin(undefined, { subject: "mouse-12" });
  await lab.pass(10, MINUTE);
  good.end();
  await lab.pass(60, MINUTE);

  const [{ subject, text, html }, ...more] = mail.mails;
  expect(more).toEqual([]);
  expect(subject).toBe(
    "Trouble on gappy, late and missing: of 5 sessions, 1 missed, 1 with gaps and 1 started late",
  );
  for (const part of [
    "good: 10 h of 10 h planned, 1 unplanned session",
    "Complete: Unplanned, mouse-12, started by Maria, Wed 06:00 to 06:10, 10 min recorded.",
    "2 gaps, 3 s lost: the board's buffer overran.",
    "late: 9 h 30 min of 10 h planned",
    "It started 30 min late.",
    "Missed: <b>Sleep</b>, Tue 20:00 to 06:00, 0 s recorded. No board was plugged in.",
    "Open alerts: 3",
  ])
    expect(text).toContain(part);
  expect(html).not.toContain("<b>Sleep");
});

test.each([
  [
    "forward",
    "2026-03-28T00:00+01:00",
    ["28 Mar 2026, 02:00 CET", "29 Mar 2026, 03:00 CEST", "30 Mar 2026, 02:00 CEST"],
  ],
  [
    "back",
    "2026-10-24T00:00+02:00",
    ["24 Oct 2026, 02:00 CEST", "25 Oct 2026, 02:00 CEST", "26 Oct 2026, 02:00 CET"],
  ],
])("the report goes out once a day when the clocks go %s at its hour", async (_, start, times) => {
  const lab = simulatedLab(start);
  const mail = await startMailServer();
  lab.addDestination({ ...mail.target, report: true });
  lab.watch.morning.hour = 2;
  await lab.pass(60, 0);
  await lab.pass(2 * 60, 30 * MINUTE);
  expect(mail.mails.map(({ text }) => text.split("\n").at(-3))).toEqual(times);
});

test("restarts and steps of the clock neither repeat nor drop a report", async () => {
  const lab = simulatedLab("2026-03-10T06:00+01:00");
  const mail = await startMailServer();
  lab.addDestination({ ...mail.target, report: true });
  const sentBy = async (time: string) => {
    lab.now = at(time);
    lab.restart();
    await lab.pass(62);
    return mail.mails.length;
  };
  expect(await sentBy("10T06:00")).toBe(0);
  expect(await sentBy("10T11:00")).toBe(1);
  expect(await sentBy("10T07:00")).toBe(1);
  expect(await sentBy("09T23:00")).toBe(1);
  expect(await sentBy("25T08:00")).toBe(2);
  expect(await sentBy("11T07:00")).toBe(3);
});
