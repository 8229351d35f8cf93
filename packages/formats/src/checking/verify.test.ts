import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DEFAULT_SETTINGS, newSession } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { appendChecksums, verify } from "../index.ts";
import { record } from "../testing/fixtures.ts";

const faults = async (path: string) =>
  (await verify(path)).problems.map(({ code, path }) => `${code} ${basename(path)}`);

/** A session of two pieces, as an agent leaves it. */
function session(edit = (_session) => {}, layout = "traditional") {
  const made = record([[0, 12_000]], { minutesPerFile: 0.1, layout });
  const startedAt = "2024-03-09T14:30:00.000+01:00";
  const description = {
    ...newSession({
      id: "0190a1b2-0000-7000-8000-000000000001",
      rig: "rig-1",
      groupId: null,
      emulated: true,
      startedAt,
      timeZone: "Europe/Berlin",
      startedBy: "ada",
      plannedSeconds: null,
      schedule: null,
      continues: null,
      armed: false,
      resumeOutputs: false,
      sampleRateHz: 1000,
      amplifierChannels: 16,
      settings: DEFAULT_SETTINGS,
      actual: { lowerHz: 0.5, upperHz: 7500, dspCutoffHz: 1, impedanceFrequencyHz: null },
      board: null,
      ports: [],
      agentVersion: "0.1.0",
    }),
    status: "complete",
    samples: 12_000,
    recordings: [{ startedAt, firstTimestamp: 0, samples: 12_000, files: structuredClone(made.files) }],
  };
  edit(description);
  writeFileSync(join(made.folder, "session.json"), JSON.stringify(description));
  appendChecksums(made.folder, made.files);
  return made;
}

function flipLastByte(path: string) {
  const bytes = readFileSync(path);
  bytes[bytes.length - 1] ^= 1;
  writeFileSync(path, bytes);
}

test("a sound session passes, with every file held to a checksum", async () => {
  expect(await verify(session().folder)).toMatchObject({
    ok: true,
    problems: [],
    recordings: 1,
    files: 2,
    filesWithoutChecksum: 0,
  });
});

test("old files without checksums pass, and are counted as such", async () => {
  expect(await verify(record([[0, 60]]).folder)).toMatchObject({
    ok: true,
    files: 1,
    filesWithoutChecksum: 1,
  });
});

test("one changed bit is found from the session, from the file alone, and with the list gone", async () => {
  const { folder, paths } = session();
  flipLastByte(paths[1]);
  const mismatch = ["checksum-mismatch rat_240309_143006.rhd"];
  expect([await faults(folder), await faults(paths[1]), await faults(paths[0])]).toEqual([
    mismatch,
    mismatch,
    [],
  ]);
  rmSync(join(folder, "SHA256SUMS"));
  expect(await faults(folder)).toEqual(mismatch);
});

test("a changed .dat is found from its folder and from its header", async () => {
  const { path } = session(undefined, "per-signal");
  flipLastByte(join(path, "amplifier.dat"));
  for (const start of [path, join(path, "info.rhd")])
    expect(await faults(start)).toEqual(["checksum-mismatch amplifier.dat"]);
});

test("a missing last piece, which leaves no gap, and an unlisted file are found", async () => {
  const { folder, paths } = session();
  rmSync(paths[1]);
  record([[0, 60]], { folder, baseName: "stray" });
  expect(await faults(folder)).toEqual([
    "unlisted-file stray_240309_143000.rhd",
    "missing-file rat_240309_143006.rhd",
  ]);
});

test.for([
  [
    "a gap on record",
    (s) => s.gaps.push({ recording: 0, firstTimestamp: 12_000, samples: null, cause: "USB lost" }),
    "gap session.json",
  ],
  [
    "another sample count",
    (s) => (s.recordings[0].files[0].samples = 60),
    "wrong-length rat_240309_143000.rhd",
  ],
  ["another total", (s) => (s.samples = 1), "wrong-length session.json"],
  [
    "a file that was never closed",
    (s) => (s.recordings[0].files[1].sha256 = null),
    "not-closed rat_240309_143006.rhd",
  ],
  ["a damaged description", (s) => (s.recordings = "none"), "bad-session session.json"],
])("a session with %s fails", async ([, edit, fault]) => {
  expect(await faults(session(edit).folder)).toEqual([fault]);
});

test("a gap between pieces fails", async () => {
  expect(
    await faults(
      record([
        [0, 60],
        [120, 60],
      ]).folder,
    ),
  ).toEqual(["gap rat_240309_143000.rhd"]);
});

test("a list with a bad line, or one that points out of its folder, is reported and not followed", async () => {
  const { folder } = session();
  appendFileSync(join(folder, "SHA256SUMS"), `nonsense\n${"0".repeat(64)}  ../elsewhere.rhd\n`);
  expect(await faults(folder)).toEqual(["bad-checksum-list SHA256SUMS", "bad-checksum-list SHA256SUMS"]);
});

test("a path with nothing to check is an error, not a pass", async () => {
  const folder = scratchFolder();
  await expect(verify(folder)).rejects.toMatchObject({ code: "no-recording" });
  await expect(verify(join(folder, "typo"))).rejects.toMatchObject({ code: "not-found" });
});
