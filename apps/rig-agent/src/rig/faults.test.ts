import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { localDisk, readSession, verify } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { expectCounterSignal, startTestRig, until } from "../testing/test-rig.ts";

async function recordingRig(options) {
  const rig = await startTestRig(options);
  const started = await rig.ask("start");
  await rig.untilMoreIsWritten();
  return { ...rig, started };
}

test("bytes lost on USB never become samples, and the gap is on record with its place and length", async () => {
  const { box, ask, started, untilMoreIsWritten, status } = await recordingRig();
  box.inject({ kind: "lost-bytes", bytes: 1234 });
  await until(() => status().state.session.gaps === 1);
  await untilMoreIsWritten();

  expect((await ask("stop")).status).toBe("interrupted");
  const [before, after] = await expectCounterSignal(started.path);
  const { gaps } = await readSession(started.path);
  expect(gaps).toMatchObject([
    { recording: 0, firstTimestamp: before.samples, samples: after.firstTimestamp - before.samples },
  ]);
});

test.each(["unplug", "silence", "fifo-overflow"])(
  "after %s the session goes on as a new recording",
  async (kind) => {
    const { box, ask, started, events, untilMoreIsWritten, untilState } = await recordingRig();
    box.inject({ kind });
    await until(() => events.some(({ body }) => body.kind === "gap"));
    box.repair(kind);
    await untilState("recording");
    await untilMoreIsWritten();
    await ask("stop");

    const session = await readSession(started.path);
    const stretches = await expectCounterSignal(started.path);
    expect(session.status).toBe("interrupted");
    expect(session.gaps[0]).toMatchObject({
      recording: 0,
      firstTimestamp: session.recordings[0].samples,
      samples: null,
    });
    expect(session.recordings.at(-1).samples).toBeGreaterThan(0);
    expect(stretches.reduce((sum, { samples }) => sum + samples, 0)).toBe(session.samples);
  },
);

test("a timed session whose board stays away ends at its planned time", async () => {
  const { box, ask, untilEnded, untilMoreIsWritten, status } = await startTestRig();
  const started = await ask("start", { durationSeconds: 2.5 });
  await untilMoreIsWritten();
  box.inject({ kind: "unplug" });

  expect(await untilEnded(started)).toMatchObject({
    status: "interrupted",
    endReason: expect.stringMatching(/board was away/),
  });
  expect(status().state).toMatchObject({
    kind: "faulted",
    session: null,
    reason: expect.stringMatching(/unplugged/),
  });
});

test("a board that is plugged in later is found, and one unplugged while idle is missed", async () => {
  const { box, ask, untilState } = await startTestRig({ emulator: { faults: [{ kind: "unplug" }] } });
  await expect(ask("start")).rejects.toMatchObject({ code: "no-board" });
  box.repair("unplug");
  await untilState("previewing");
  await ask("preview", { on: false });
  await untilState("idle");
  box.inject({ kind: "unplug" });
  await untilState("faulted");
});

test("a loose headstage is an event and a warning, and the session is not called complete", async () => {
  const { box, ask, events, warnings } = await recordingRig();
  box.inject({ kind: "headstage-pulled", port: "A" });
  await until(() => warnings().includes("headstage-gone"));
  box.repair("headstage-pulled");
  await until(() => warnings().includes("headstage-uncalibrated"));

  expect((await ask("stop")).status).toBe("interrupted");
  expect(events.find(({ body }) => body.code === "headstage-gone").position.timestamp).toBeGreaterThan(0);
  await ask("rescan");
  expect(warnings()).toEqual([]);
});

test("a low supply is a warning", async () => {
  const { warnings } = await startTestRig({
    emulator: { headstages: [{ line: "A1", chip: "RHD2216", supplyVolts: 2.7 }] },
  });
  await until(() => warnings().includes("supply-low"));
});

test("when a write fails, the rig leaves recording with the reason and the files stay readable", async () => {
  let full = false;
  const createFile = (path) => {
    const file = localDisk.createFile(path);
    const write = (bytes) => {
      if (!full) return file.write(bytes);
      file.write(bytes.subarray(0, 101));
      throw Object.assign(new Error("no space"), { code: "ENOSPC" });
    };
    return { ...file, write };
  };
  const { started, untilEnded, status, warnings } = await recordingRig({
    disk: { ...localDisk, createFile },
  });
  full = true;

  const session = await untilEnded(started);
  expect(session).toMatchObject({ status: "failed", endReason: expect.stringMatching(/full/) });
  expect(await expectCounterSignal(started.path)).toEqual([{ firstTimestamp: 0, samples: session.samples }]);
  expect(status().state.kind).toBe("previewing");
  await until(() => warnings().includes("session-failed"));
});

test("a disk that runs low warns, then ends the session cleanly, then refuses a new one", async () => {
  const { ask, started, space, untilEnded, warnings, status } = await recordingRig();
  expect(status().disk.secondsLeft).toBeCloseTo(1e12 / status().disk.bytesPerSecond, -2);
  space.freeBytes = 1e9;
  await until(() => warnings().includes("disk-low"));
  space.freeBytes = 1e6;

  expect(await untilEnded(started)).toMatchObject({
    status: "interrupted",
    endReason: expect.stringMatching(/is full/),
  });
  expect((await verify(started.path)).files).toBe(1);
  await expect(ask("start")).rejects.toMatchObject({ code: "disk-full" });
});

test("a folder that vanishes fails the session, and one that cannot be made refuses the start", async () => {
  const { ask, events, sessionsFolder, untilState } = await recordingRig();
  rmSync(sessionsFolder, { recursive: true });
  await until(() => events.some(({ body }) => body.status === "failed"));
  await untilState("previewing");

  writeFileSync(sessionsFolder, "");
  await expect(ask("start")).rejects.toMatchObject({ code: "unwritable" });
});

test.each(["fills", "fails"])(
  "when the disk %s, the spare folder takes over at the very next sample",
  async (mishap) => {
    let failing = false;
    const createFile = (path) => {
      const file = localDisk.createFile(path);
      const write = (bytes) =>
        failing && !path.includes("spare") ? statSync(join(path, "nowhere")) : file.write(bytes);
      return { ...file, write };
    };
    const rig = await recordingRig({ spare: true, disk: { ...localDisk, createFile } });
    if (mishap === "fills") rig.space.freeBytes = 1e6;
    else failing = true;
    const first = await rig.untilEnded(rig.started);
    await rig.untilMoreIsWritten();
    const { path, samples } = await rig.ask("stop");

    expect(first.status).toBe(mishap === "fills" ? "complete" : "failed");
    expect(await readSession(path)).toMatchObject({ status: "complete", continues: first.id });
    expect(await expectCounterSignal(path)).toEqual([{ firstTimestamp: first.samples, samples }]);
  },
);

test.each([true, false])(
  "with resumeOutputs %s, outputs after a fault are as the session asked",
  async (resumeOutputs) => {
    const { box, ask, events, untilState } = await startTestRig();
    await ask("setTtl", { line: 9, high: true });
    await ask("start", { resumeOutputs });
    await ask("pulseTtl", { line: 10, milliseconds: 60_000 });
    box.inject({ kind: "unplug" });
    await untilState("faulted");
    box.repair("unplug");
    await untilState("recording");
    await ask("stop");

    expect(box.pins().ttlOut).toBe(resumeOutputs ? 1 << 9 : 0);
    expect(events.some(({ body }) => body.code === "outputs-not-resumed")).toBe(!resumeOutputs);
  },
);
