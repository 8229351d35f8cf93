import { DEFAULT_SETTINGS, newId } from "@rigdeck/protocol";
import { expect, onTestFinished } from "vitest";
import { Catalog } from "../../catalog/catalog.ts";
import { Draft } from "../../schedules/draft.ts";
import { LabZone } from "../../schedules/lab-zone.ts";
import { saveSchedule } from "../../schedules/saving.ts";
import { Schedules } from "../../schedules/schedules.ts";
import { scratchDatabase } from "../../storage/testing/database.ts";
import { Alerts } from "../alerts.ts";
import { TargetDraft } from "../delivery/target.ts";
import { NightWatch } from "../night-watch.ts";

export const RATE_HZ = 20_000;
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/** A rig as the console knows it: a status to edit, and events that go straight into the catalog. */
function simulatedRig(name: string, lab) {
  const status = {
    ...{ rig: name, emulated: false, state: { kind: "previewing" }, sentAtUtcMs: lab.now, planTag: null },
    ...{ disk: { folder: "/data", freeBytes: 1e12, secondsLeft: 86_400 }, flatChannels: [], warnings: [] },
  };
  const rig = {
    ...{
      name,
      online: true,
      status,
      lastSeenUtcMs: lab.now,
      clockAheadMs: 0,
      isWriting: true,
      sessionId: null,
    },
    tell(body, message = "Noted.") {
      const at = new Date(lab.now).toISOString();
      const event = { v: 1, id: newId(), rig: name, at, level: "warning", message, position: null, body };
      expect(lab.catalog.record(name, { ...event, sessionId: body.facts?.id ?? rig.sessionId })).toBe(
        "stored",
      );
    },
    notice: (code: string, message?: string) => rig.tell({ kind: "notice", code }, message),
    gap: (samples = 60, cause = "the board's buffer overran") =>
      rig.tell(
        { kind: "gap", gap: { recording: 0, firstTimestamp: 0, samples, cause } },
        `Lost ${samples} samples.`,
      ),
    /** For a planned run if one is given. */
    begin(run?, more = {}) {
      const facts = factsOf(run, more);
      rig.sessionId = facts.id;
      rig.tell({ kind: "session-started", facts, path: "/data" });
      rig.tell({ kind: "recording-started", recording: 0, startedAt: facts.startedAt, firstTimestamp: 0 });
      status.state = {
        kind: "recording",
        session: { ...facts, samples: 0, scheduleId: run?.scheduleId ?? null },
      };
      return facts.id;
    },
    end(outcome = "complete", message = "It ran its course.") {
      const samples = ((lab.now - Date.parse(status.state.session.startedAt)) / 1000) * RATE_HZ;
      rig.tell({ kind: "files-closed", recording: 0, samples, files: [] });
      rig.tell({ kind: "session-ended", status: outcome }, message);
      status.state = { kind: "previewing" };
      rig.sessionId = null;
    },
    miss: (run, reason: string) => rig.tell({ kind: "session-missed", facts: factsOf(run) }, reason),
    sendStatus() {
      if (!rig.online) return;
      rig.lastSeenUtcMs = lab.now;
      status.sentAtUtcMs = lab.now + rig.clockAheadMs;
      status.planTag = lab.schedules.planFor(name).tag;
      const { kind, session } = status.state;
      if (kind === "recording" && rig.isWriting)
        session.samples = ((lab.now - Date.parse(session.startedAt)) / 1000) * RATE_HZ;
    },
  };
  function factsOf(run, more = {}) {
    const iso = (utcMs: number) => new Date(utcMs).toISOString();
    const times = run && { plannedStart: iso(run.startUtcMs), plannedEnd: iso(run.endUtcMs) };
    return {
      ...{
        id: run?.plannedId ?? newId(),
        rig: name,
        groupId: null,
        emulated: false,
        startedAt: iso(lab.now),
      },
      ...{ timeZone: "UTC", startedBy: "Maria", plannedSeconds: null, continues: null, armed: false },
      ...{
        resumeOutputs: false,
        subject: "",
        project: "",
        notes: "",
        sampleRateHz: RATE_HZ,
        amplifierChannels: 32,
      },
      ...{ settings: DEFAULT_SETTINGS, board: null, ports: [], agentVersion: "1" },
      actual: { lowerHz: 0.1, upperHz: 7500, dspCutoffHz: 1, impedanceFrequencyHz: null },
      schedule: run
        ? { id: run.scheduleId, name: run.scheduleName, plannedId: run.plannedId, ...times }
        : null,
      ...more,
    };
  }
  return rig;
}

/** The console's real catalog, schedules and night watch in Berlin, under a clock that the test moves. */
export function simulatedLab(start = "2026-03-10T12:00:00+01:00", db = scratchDatabase()) {
  const rigs = new Map();
  const find = (name: string) => rigs.get(name);
  const fleet = { all: () => [...rigs.values()], find, get: find };
  const zone = new LabZone(db);
  zone.set("Europe/Berlin");
  const catalog = new Catalog(db);
  const now = () => lab.now;
  const others = { details: { lastKnown: () => undefined }, presets: { list: () => [] } };
  const schedules = new Schedules({ db, zone, fleet, catalog, now, ...others });
  const lab = {
    ...{ db, catalog, schedules, now: Date.parse(start), brokerIsUp: true, logged: [] },
    ...{ alerts: undefined, watch: undefined },
    /** Forgets all that is not in the catalog. */
    restart() {
      lab.watch?.close();
      lab.alerts = new Alerts(db, now);
      lab.watch = new NightWatch({
        ...{ db, fleet, schedules, now, alerts: lab.alerts, timeZone: () => zone.name },
        pingBroker: async () => lab.brokerIsUp || Promise.reject(new Error("Disconnected")),
        log: (line) => lab.logged.push(line),
      });
    },
    addRig: (name: string) => rigs.set(name, simulatedRig(name, lab)).get(name),
    addDestination: (target, more = {}) =>
      lab.watch.destinations.save(
        { name: target.kind, level: "warning", target: TargetDraft.parse(target), ...more },
        "https://rigdeck.lab.example",
      ).id,
    /** Gives its runs of the next two days. */
    plan(draft) {
      saveSchedule(schedules, Draft.parse(draft), "Maria");
      const runs = schedules.runsBetween(lab.now, lab.now + 48 * HOUR);
      return runs.filter(({ scheduleName }) => scheduleName === draft.name);
    },
    /** That many rounds, a second apart unless told otherwise. */
    async pass(rounds: number, stepMs = 1000) {
      for (let round = 0; round < rounds; round++) {
        lab.now += stepMs;
        for (const rig of rigs.values()) rig.sendStatus();
        await lab.watch.round();
      }
    },
    openCauses: () => lab.alerts.open().map(({ cause }) => cause),
  };
  lab.restart();
  onTestFinished(() => expect(lab.logged).toEqual([]));
  return lab;
}
