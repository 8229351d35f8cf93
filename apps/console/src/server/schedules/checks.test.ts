import { expect, test } from "vitest";
import { Outlooks } from "./outlooks.ts";
import { removeSchedule } from "./saving.ts";
import { listSchedules, outlookOf } from "./summaries.ts";
import { EVERY_DAY, HOUR, planningLab } from "./testing/planning-lab.ts";

const codesOf = ({ problems }) => problems.map(({ code }) => code);

test("a clash is refused however far ahead it lies, but a run may begin as another ends", () => {
  const lab = planningLab();
  lab.save({ name: "Surgery", at: "2026-11-10T22:30" });
  const nightly = { rigs: ["rig-2", "rig-1"], at: "22:00", weekdays: EVERY_DAY };
  expect(codesOf(lab.preview(nightly))).toEqual(["clash"]);
  expect(() => lab.save(nightly)).toThrow('clashes on rig-1 with "Surgery", from Tue 2026-11-10 22:30');
  expect(codesOf(lab.save({ ...nightly, at: "21:30" }))).toEqual([]);
});

test("an offline rig is a warning, and the schedule is saved", () => {
  const lab = planningLab();
  Object.assign(lab.rigs["rig-1"], { online: false, lastSeenUtcMs: Date.parse("2026-03-01T08:00Z") });
  expect(lab.save({ at: "22:00" }).problems).toMatchObject([
    { code: "rig-offline", message: expect.stringContaining("offline since Sun 2026-03-01 09:00") },
  ]);
  expect(lab.plan()).toHaveLength(1);
});

test("headstages that differ from the preset's are named", () => {
  const lab = planningLab();
  const channels = (port, count) =>
    Object.fromEntries(
      Array.from({ length: count }, (_, at) => [`${port}-${String(at).padStart(3, "0")}`, { enabled: true }]),
    );
  const messagesWith = (patch) => {
    lab.presets.Animal = patch;
    return lab.preview({ at: "22:00", preset: "Animal" }).problems.map(({ message }) => message);
  };
  expect(messagesWith({ channels: channels("A", 32) })).toEqual([]);
  expect(messagesWith({ channels: channels("B", 32) })).toEqual([
    expect.stringContaining("lack (B-000 to B-031)"),
  ]);
  expect(messagesWith({ channels: channels("A", 16) })).toEqual([
    expect.stringContaining("does not know (A-016 to A-031)"),
  ]);
});

test("disk space is counted for everything planned until then, at each preset's rate", () => {
  const lab = planningLab();
  // An hour of 32 channels takes 5 GB at 20 kS/s.
  lab.rigs["rig-1"].status.disk.freeBytes = 12e9;
  lab.presets.Fast = { sampling: { rateHz: 30_000 } };
  expect(codesOf(lab.save({ name: "Before", at: "20:00" }))).toEqual([]);
  expect(codesOf(lab.preview({ at: "22:00" }))).toEqual([]);
  expect(codesOf(lab.preview({ at: "22:00", preset: "Fast" }))).toEqual(["disk"]);
  expect(lab.preview({ at: "22:00", weekdays: EVERY_DAY }).problems[0].message).toContain(
    "up to Tue 2026-03-03 23:00",
  );
});

test("the checks run again before the start", () => {
  const lab = planningLab();
  lab.save({ at: "22:00" });
  lab.confirm();
  lab.setClock("2026-03-02T21:30+01:00");
  const soon = () => lab.schedules.problemsSoon(HOUR * 1000).flatMap(codesOf);
  expect(soon()).toEqual([]);

  const { status, detail } = lab.rigs["rig-1"];
  status.state = { kind: "recording", session: { scheduleId: null, plannedSeconds: null, startedBy: "Ada" } };
  status.disk.freeBytes = 1e6;
  expect(soon()).toEqual(["disk", "busy"]);
  expect(
    lab.preview({ name: "Late", at: "23:30", armed: true, ifBusy: "take-over" }).problems.at(-1).message,
  ).toBe('Ada is recording on rig-1: "Late" will stop that session.');
  status.state = { kind: "no-board", reason: "It is unplugged." };
  status.disk.freeBytes = 1e12;
  detail.channels = [];
  expect(soon()).toEqual(["no-board", "headstages"]);
});

test("each rig confirms for itself, and again after a change", () => {
  const lab = planningLab();
  const draft = { rigs: ["rig-1", "rig-2"], at: "22:00" };
  const { schedule } = lab.save(draft);
  const unconfirmed = () => listSchedules(lab.schedules)[0].unconfirmedRigs;
  expect(unconfirmed()).toEqual(["rig-1", "rig-2"]);
  lab.confirm("rig-2");
  expect(unconfirmed()).toEqual(["rig-1"]);
  lab.save({ name: "Another", rigs: ["rig-2"], at: "08:00" });
  expect(listSchedules(lab.schedules).map(({ unconfirmedRigs }) => unconfirmedRigs)).toEqual([
    ["rig-1"],
    ["rig-2"],
  ]);
  lab.save({ ...draft, subject: "rat-7" }, schedule);
  expect(unconfirmed()).toEqual(["rig-1", "rig-2"]);
});

test("a cancellation that has not reached the rig says what it will still record", () => {
  const lab = planningLab();
  lab.save({ at: "22:00" });
  lab.confirm();
  removeSchedule(lab.schedules, "Sleep");
  expect(outlookOf(lab.schedules, "rig-1").problems).toMatchObject([
    {
      code: "not-cancelled",
      message: expect.stringContaining('still record "Sleep" on Mon 2026-03-02 22:00'),
    },
  ]);
  lab.confirm();
  expect(outlookOf(lab.schedules, "rig-1")).toMatchObject({ upToDate: true, problems: [] });
});

test("polling pages share a rig's outlook, and still see each change", () => {
  const lab = planningLab();
  const outlooks = new Outlooks(lab.schedules);
  const codes = () => outlooks.of("rig-1").problems.map(({ code }) => code);
  expect(outlooks.of("rig-1").next).toBeNull();
  lab.save({ at: "13:00", durationSeconds: 600, everySeconds: 3600 });
  expect(outlooks.of("rig-1").next.confirmed).toBe(false);
  lab.confirm();
  const shared = outlooks.of("rig-1");
  expect(shared.next.confirmed).toBe(true);
  lab.setClock("2026-03-02T12:00:20+01:00");
  expect(outlooks.of("rig-1")).toBe(shared);

  lab.rigs["rig-1"].online = false;
  expect(codes()).toEqual(["rig-offline"]);
  lab.rigs["rig-1"].online = true;
  expect(codes()).toEqual([]);
  lab.rigs["rig-1"].status.disk.freeBytes = 1000;
  lab.setClock("2026-03-02T12:59:59+01:00");
  expect(codes()).toEqual(["disk"]);
  lab.setClock("2026-03-02T13:00:00+01:00");
  expect(outlooks.of("rig-1").next.startUtcMs).toBe(Date.parse("2026-03-02T14:00+01:00"));
});
