import { LightRigModel } from "../../../../../../test/support/light-rig-model.ts";
import { Catalog } from "../../catalog/catalog.ts";
import { DAY_MS } from "../../day.ts";
import { scratchDatabase } from "../../storage/testing/database.ts";
import { Draft } from "../draft.ts";
import { LabZone } from "../lab-zone.ts";
import { previewSchedule, saveSchedule } from "../saving.ts";
import { Schedules } from "../schedules.ts";
import { isoInZone } from "../times.ts";

export const HOUR = 3600;
export const EVERY_DAY = [1, 2, 3, 4, 5, 6, 7];

/** Online, with one headstage of 32 channels and a terabyte free. */
function standInRig(name: string) {
  const model = new LightRigModel(name, 32, undefined);
  const ports = [{ port: "A", chips: [{}], amplifierChannels: 32 }];
  const detail = { ...model.run("describe", {}, ""), board: {}, ports };
  return { name, online: true, status: model.status(), lastSeenUtcMs: null, detail };
}

/** The console's real schedules and catalog for `rig-1` and `rig-2`, under a clock that the test sets. */
export function planningLab(now = "2026-03-02T12:00+01:00", timeZone = "Europe/Berlin") {
  const db = scratchDatabase();
  const rigs = { "rig-1": standInRig("rig-1"), "rig-2": standInRig("rig-2") };
  const presets = {};
  const zone = new LabZone(db);
  zone.set(timeZone);
  const catalog = new Catalog(db);
  let nowUtcMs = Date.parse(now);
  const schedules = new Schedules({
    ...{ db, zone, catalog, now: () => nowUtcMs },
    fleet: { find: (name) => rigs[name], get: (name) => rigs[name] },
    details: { lastKnown: (name) => rigs[name].detail },
    presets: {
      get: (name) => ({ name, patch: presets[name] }),
      list: () => Object.entries(presets).map(([name, patch]) => ({ name, patch })),
    },
  });
  const draftOf = (draft) =>
    Draft.parse({
      rigs: ["rig-1"],
      name: "Sleep",
      ...(draft.endTime ? {} : { durationSeconds: HOUR }),
      ...draft,
    });
  const local = (utcMs: number) => isoInZone(utcMs, zone.name).replace(/:00(?=[+-])/, "");

  return {
    ...{ schedules, catalog, zone, rigs, presets },
    setClock(to: string | number) {
      nowUtcMs = typeof to === "string" ? Date.parse(to) : to;
      schedules.keepUp();
    },
    /** By default "Sleep" on `rig-1` for an hour. */
    save: (draft, replaces?) => saveSchedule(schedules, draftOf(draft), "Maria", replaces),
    preview: (draft) => previewSchedule(schedules, draftOf(draft)),
    /** As a rig's status does once the plan is on its disk. */
    confirm(rig = "rig-1") {
      rigs[rig].status.planTag = schedules.planFor(rig).tag;
    },
    /** What the rig is told to do, each like `2026-03-02T22:00+01:00 8 h`. */
    plan: (rig = "rig-1") =>
      schedules
        .planFor(rig)
        .sessions.map(
          ({ startUtcMs, endUtcMs }) => `${local(startUtcMs)} ${(endUtcMs - startUtcMs) / 3.6e6} h`,
        ),
    runs: () => schedules.runsBetween(0, nowUtcMs + 60 * DAY_MS),
  };
}
