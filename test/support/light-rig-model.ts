import {
  applyPatch,
  type CommandInput,
  type CommandName,
  type CommandOutput,
  commands,
  compareSettings,
  DEFAULT_SETTINGS,
  type EventBody,
  isoWithOffset,
  newId,
  PORTS,
  type RigDetail,
  RigdeckError,
  type RigEvent,
  type RigHealth,
  type RigStatus,
  type SessionProgress,
} from "@rigdeck/protocol";
import type { LightViews } from "./light-views.ts";

type Handlers = { [Name in CommandName]?: (input: CommandInput<Name>, by: string) => CommandOutput<Name> };

/** What a light rig knows and answers: settings with revisions, and sessions that exist only as events. */
export class LightRigModel {
  settings = DEFAULT_SETTINGS;
  readonly outbox: RigEvent[] = [];
  private bootId = newId();
  private session?: Omit<SessionProgress, "samples" | "bytes">;
  /** The paths that each revision changed. */
  private readonly changes: string[][] = [];
  private readonly channels: RigDetail["channels"];

  constructor(
    private readonly name: string,
    channelCount: number,
    private readonly views: LightViews,
  ) {
    this.channels = Array.from({ length: channelCount }, (_, index) => {
      const [port, nativeOrder] = [PORTS[index >> 6]!, index % 64];
      return {
        name: `${port}-${String(nativeOrder).padStart(3, "0")}`,
        type: "amplifier",
        port,
        nativeOrder,
      };
    });
  }

  /** As when the agent starts again: its views are gone. */
  reboot() {
    this.bootId = newId();
    this.views.clear();
  }

  status(): RigStatus {
    const count = this.channels.length;
    const { rateHz } = this.settings.sampling;
    return {
      v: 1,
      rig: this.name,
      agentVersion: "light",
      bootId: this.bootId,
      uptimeMs: performance.now(),
      sentAtUtcMs: Date.now(),
      emulated: true,
      state: this.session ? { kind: "recording", session: this.progress() } : { kind: "previewing" },
      detailTag: String(this.changes.length),
      sampleRateHz: rateHz,
      ...{ amplifierChannels: count, enabledChannels: count, flaggedChannels: 0 },
      ...{ fifoFill: 0, backlogSeconds: 0, bufferSeconds: 10 },
      disk: { folder: "/data", freeBytes: 1e12, bytesPerSecond: 2 * count * rateHz, secondsLeft: 86_400 },
      outputs: { highLines: [], comparators: [] },
      planTag: null,
      flatChannels: [],
      warnings: [],
    };
  }

  health(): RigHealth {
    const figures = { noiseMicrovolts: 5, humMicrovolts: 1, spikesPerSecond: 3, flags: [] };
    return {
      v: 1,
      channels: this.channels.map(({ name }) => ({ name, ...figures })),
      chips: [],
      ttlIn: 0,
      ttlOut: 0,
    };
  }

  run(name: string, input: unknown, by: string): unknown {
    const handler = this.handlers[name as CommandName];
    if (!handler) throw new RigdeckError("unknown-command", `A light rig cannot ${name}.`);
    return handler(commands[name as CommandName].input.parse(input) as never, by);
  }

  private readonly handlers: Handlers = {
    describe: () => this.detail(),
    watch: ({ viewId, view }) => {
      const unknown = view.channels.find((name) => !this.channels.some((channel) => channel.name === name));
      if (unknown) throw new RigdeckError("unknown-channel", `${this.name} has no channel ${unknown}.`);
      this.views.watch(viewId, view);
      return {};
    },
    unwatch: ({ viewId }) => {
      this.views.unwatch(viewId);
      return {};
    },
    changeSettings: ({ basedOnRevision, patch, resetChannels }) => {
      const next = applyPatch(resetChannels ? { ...this.settings, channels: {} } : this.settings, patch);
      const paths = compareSettings(this.settings, next).map(({ path }) => path);
      const since = this.changes.slice(basedOnRevision).flat();
      const contested = paths.find((path) => since.includes(path));
      if (contested) throw new RigdeckError("conflict", `Someone has changed ${contested} meanwhile.`);
      this.settings = next;
      this.changes.push(paths);
      return this.detail();
    },
    start: ({ durationSeconds: plannedSeconds, ...labels }, startedBy) => {
      if (this.session) throw new RigdeckError("busy", `${this.name} is already recording.`);
      const [id, startedAt] = [newId(), isoWithOffset(Date.now())];
      const path = `/data/${id}`;
      const known = { id, startedAt, startedBy, plannedSeconds, schedule: null, continues: null, ...labels };
      this.session = { ...known, path, gaps: 0, recordings: 1, scheduleId: null };
      const { settings, actual, board, ports } = this.detail();
      const { rig, emulated, sampleRateHz, amplifierChannels, agentVersion } = this.status();
      const ofRig = { rig, emulated, sampleRateHz, amplifierChannels, agentVersion, timeZone: "UTC" };
      const facts = { ...known, ...ofRig, settings, actual, board, ports };
      this.note("Session started.", { kind: "session-started", facts, path });
      this.note("Recording started.", {
        kind: "recording-started",
        recording: 0,
        startedAt,
        firstTimestamp: 0,
      });
      return { sessionId: id, path };
    },
    mark: ({ text }, by) => {
      const { id: sessionId } = this.progress();
      this.note(text, { kind: "marker", by });
      return { sessionId, position: null };
    },
    stop: (_input, by) => {
      const { id: sessionId, samples, bytes, path } = this.progress();
      const files = [{ path: "data.rhd", firstTimestamp: 0, samples, bytes, sha256: "0".repeat(64) }];
      this.note("Files closed.", { kind: "files-closed", recording: 0, samples, files });
      this.note(`Stopped by ${by}.`, { kind: "session-ended", status: "complete" });
      this.session = undefined;
      return { sessionId, status: "complete", samples, path };
    },
  };

  private detail(): RigDetail {
    const { settings, channels } = this;
    const { lowerHz, upperHz, dspCutoffHz } = settings.sampling;
    const actual = { lowerHz, upperHz, dspCutoffHz, impedanceFrequencyHz: 1000 };
    const revision = this.changes.length;
    return {
      tag: String(revision),
      settings,
      revision,
      actual,
      board: null,
      ports: [],
      channels,
      impedances: [],
    };
  }

  private progress(): SessionProgress {
    if (!this.session) throw new RigdeckError("not-recording", `${this.name} is not recording.`);
    const seconds = (Date.now() - Date.parse(this.session.startedAt)) / 1000;
    const samples = Math.ceil(seconds * this.settings.sampling.rateHz);
    return { ...this.session, samples, bytes: 2 * samples * this.channels.length };
  }

  private note(message: string, body: EventBody) {
    const where = { rig: this.name, sessionId: this.session?.id ?? null, position: null };
    this.outbox.push({
      v: 1,
      id: newId(),
      at: isoWithOffset(Date.now()),
      level: "info",
      message,
      body,
      ...where,
    });
  }
}
