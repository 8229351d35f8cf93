import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { applyPatch, DEFAULT_SETTINGS, newSession } from "@rigdeck/protocol";
import { python } from "../../../../../test/support/reference.ts";
import { scratchFolder } from "../../../../../test/support/scratch.ts";
import { type ExportFormat, type ExportOptions, exportRecording, openRecording } from "../../index.ts";
import { everySignal, record, testHeader } from "../../testing/fixtures.ts";

export const sha256 = (values: NodeJS.ArrayBufferView) => createHash("sha256").update(values).digest("hex");

/** Exports what is at `source` to a new place. */
export async function exported(source: string, format: ExportFormat, options: Partial<ExportOptions> = {}) {
  const { destination = join(scratchFolder(), "out") } = options;
  const result = await exportRecording(await openRecording(source), { format, destination, ...options });
  return { ...result, path: destination };
}

/** Exports to raw, and reads the samples and their description. */
export async function exportedRaw(source: string, options: Partial<ExportOptions> = {}) {
  const { path, warnings } = await exported(source, "raw", options);
  const samples = new Int16Array(Uint8Array.from(readFileSync(path)).buffer);
  return { samples, warnings, about: JSON.parse(readFileSync(`${path}.json`, "utf8")) };
}

/** What Neo, h5py, SciPy or PyNWB find in each export. */
export function readOutside(...requests: [reader: ExportFormat | "nwb-schema", path: string][]) {
  const script = join(import.meta.dirname, "read_exports.py");
  const output = execFileSync(python, [script], { input: JSON.stringify(requests), maxBuffer: 1 << 28 });
  return JSON.parse(output.toString());
}

/** A session of 0.6 s at 1000 S/s with 0.3 s lost in its middle, whose recording began 2 s after it did. */
export function sessionFolder() {
  const stretches: [number, number][] = [
    [6000, 300],
    [6600, 300],
  ];
  const { folder, files, paths } = record(stretches, { header: testHeader(everySignal) });
  const startedAt = "2024-03-09T14:29:58.000-05:00";
  const session = {
    ...newSession({
      id: "s1",
      rig: "rig-1",
      groupId: null,
      emulated: true,
      startedAt,
      timeZone: "America/New_York",
      startedBy: "test",
      plannedSeconds: null,
      schedule: null,
      continues: null,
      armed: false,
      resumeOutputs: false,
      subject: "m12",
      project: "Sleep",
      notes: "Größe 海馬",
      sampleRateHz: 1000,
      amplifierChannels: 16,
      settings: applyPatch(DEFAULT_SETTINGS, {
        probe: [{ channel: "A-001", xMicrometres: 12.5, yMicrometres: 200 }],
      }),
      actual: { lowerHz: 0.5, upperHz: 7500, dspCutoffHz: 1, impedanceFrequencyHz: null },
      board: null,
      ports: [],
      agentVersion: "0",
    }),
    recordings: [{ startedAt: "2024-03-09T14:30:00.000-05:00", firstTimestamp: 6000, samples: 600, files }],
  };
  const marker = (message: string, recording: number, timestamp: number) => ({
    v: 1,
    id: "e",
    rig: "rig-1",
    at: startedAt,
    level: "info",
    message,
    sessionId: "s1",
    position: { recording, timestamp },
    body: { kind: "marker", by: "test" },
  });
  const events = [marker("lights off", 0, 6100), marker("woke", 0, 6650), marker("elsewhere", 1, 6100)];
  writeFileSync(join(folder, "session.json"), JSON.stringify(session));
  writeFileSync(join(folder, "events.jsonl"), events.map((event) => `${JSON.stringify(event)}\n`).join(""));
  return { folder, paths };
}
