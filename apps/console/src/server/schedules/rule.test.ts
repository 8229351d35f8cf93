import { describe, expect, test } from "vitest";
import { EVERY_DAY, HOUR, planningLab } from "./testing/planning-lab.ts";

function planFor(draft, now?: string) {
  const lab = planningLab(now);
  lab.save(draft);
  return lab.plan();
}

describe("when the clocks go forward", () => {
  const series = { weekdays: EVERY_DAY, until: "2026-03-29" };
  const plan = (draft) => planFor(draft, "2026-03-27T12:00+01:00");

  test("a daily run in the skipped hour comes an hour later", () => {
    expect(plan({ ...series, at: "2026-03-28T02:30" })).toEqual([
      "2026-03-28T02:30+01:00 1 h",
      "2026-03-29T03:30+02:00 1 h",
    ]);
  });

  test("a night with an end time is shorter, and one with a duration is not", () => {
    const night = { ...series, at: "2026-03-28T22:00" };
    expect(plan({ ...night, endTime: "06:00" })).toEqual([
      "2026-03-28T22:00+01:00 7 h",
      "2026-03-29T22:00+02:00 8 h",
    ]);
    expect(plan({ ...night, durationSeconds: 8 * HOUR })[0]).toBe("2026-03-28T22:00+01:00 8 h");
  });

  test("a run of 24 hours gives way to the next", () => {
    expect(plan({ ...series, at: "2026-03-28T09:00", durationSeconds: 24 * HOUR })).toEqual([
      "2026-03-28T09:00+01:00 23 h",
      "2026-03-29T09:00+02:00 24 h",
    ]);
  });
});

describe("when the clocks go back", () => {
  const plan = (draft) => planFor(draft, "2026-10-23T12:00+02:00");

  test("a daily run in the repeated hour comes once, the first time", () => {
    expect(plan({ at: "2026-10-24T02:30", weekdays: EVERY_DAY, until: "2026-10-26" })).toEqual([
      "2026-10-24T02:30+02:00 1 h",
      "2026-10-25T02:30+02:00 1 h",
      "2026-10-26T02:30+01:00 1 h",
    ]);
  });

  test("a night with an end time is longer", () => {
    expect(plan({ at: "2026-10-24T22:00", endTime: "06:00" })).toEqual(["2026-10-24T22:00+02:00 9 h"]);
  });

  test("an hourly run comes in both of the hours", () => {
    expect(
      plan({ at: "2026-10-25T01:00", durationSeconds: 900, everySeconds: HOUR, until: "2026-10-25T03:00" }),
    ).toEqual([
      "2026-10-25T01:00+02:00 0.25 h",
      "2026-10-25T02:00+02:00 0.25 h",
      "2026-10-25T02:00+01:00 0.25 h",
      "2026-10-25T03:00+01:00 0.25 h",
    ]);
  });
});

test("weekdays leave the weekend out, and the last date counts", () => {
  const plan = planFor({ at: "2026-03-05T22:00", weekdays: [1, 2, 3, 4, 5], until: "2026-03-10" });
  expect(plan.map((run) => run.slice(5, 10))).toEqual(["03-05", "03-06", "03-09", "03-10"]);
});

test("a plan reaches at least three weeks ahead on every day", () => {
  const lab = planningLab();
  lab.save({ at: "22:00", weekdays: EVERY_DAY });
  expect(lab.plan().at(-1)).toBe("2026-03-23T22:00+01:00 1 h");
  lab.setClock("2026-03-12T12:00+01:00");
  expect(lab.plan().at(-1)).toBe("2026-04-02T22:00+02:00 1 h");
});

test("in a new zone, daily runs keep their time of day and single ones their moment", () => {
  const lab = planningLab();
  lab.save({ at: "2026-03-03T22:00", weekdays: EVERY_DAY, until: "2026-03-03" });
  lab.save({ at: "2026-03-04T22:00" });
  lab.zone.set("Europe/London");
  expect(lab.plan()).toEqual(["2026-03-03T22:00+00:00 1 h", "2026-03-04T21:00+00:00 1 h"]);
});

test.each([
  [{ at: "2026-03-02T11:59" }, "11:59 is in the past, as it is now Mon 2026-03-02 12:00 in Europe/Berlin"],
  [{ at: "22:00", endTime: "06:00", durationSeconds: 60 }, "either a duration or an end time"],
  [{ at: "22:00", until: "2026-04-01" }, "does not repeat"],
  [{ at: "22:00", weekdays: EVERY_DAY, until: "2026-03-01" }, "has no run left"],
  [{ at: "22:00", weekdays: EVERY_DAY, until: "03/04" }, "ambiguous"],
  [{ at: "22:00", everySeconds: 600 }, "Runs of 1 h every 10 min would overlap"],
  [{ at: "22:00", weekdays: EVERY_DAY, durationSeconds: 25 * HOUR }, "clashes"],
  [{ at: "22:00", durationSeconds: 1, everySeconds: 2 }, "more than 3,500 runs"],
])("%j is refused, and nothing is stored", (draft, cause) => {
  const lab = planningLab();
  expect(() => lab.save(draft)).toThrow(cause);
  expect(lab.runs()).toEqual([]);
});
