import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { holesIn, SignalReader } from "@rigdeck/formats";
import { DisplayFilters } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { startTestRig, until } from "../testing/test-rig.ts";

const channels = ["A-000", "A-009", "A-015", "A-AUX1", "DIN-02"];
const settings = {
  sampling: { rateHz: 5000 },
  channels: { "A-003": { enabled: false }, "DIN-02": { enabled: true } },
};

/** Holds each recording's overview, as the rig left it, to the samples in the files. */
async function expectOverviewsToMatch(rig, started) {
  const session = await rig.untilEnded(started);
  await rig.analysis.overviewsClosed();
  const reader = new SignalReader(join(rig.folder, "overviews"));
  const copy = { sessionId: session.id, folder: started.path, ownOverviews: "read" };
  for (const [recording, { samples, files }] of session.recordings.entries()) {
    const { covered } = await reader.overviewCoverage({ copy, recordings: [recording] });
    expect(holesIn(covered[0], samples)).toEqual([]);
    const range = [0, samples - (samples % 960)];
    const shape = { copy, channels, filters: DisplayFilters.parse({}), samplesPerBin: 960 };
    const read = (pieces) => reader.readWindow({ ...shape, parts: [{ recording, range, pieces }] });
    expect(await read(null)).toEqual(await read([{ path: files[0].path, range: [0, samples] }]));
  }
  return session;
}

test.each([0.5, 2])("a session of %s s ends with a whole overview", async (durationSeconds) => {
  const rig = await startTestRig({ settings, overviews: true });
  const session = await expectOverviewsToMatch(rig, await rig.ask("start", { durationSeconds }));
  expect(session.samples).toBeGreaterThanOrEqual(5000 * durationSeconds);
});

test("triggered recordings get theirs with the lead-in, also where they overlap", async () => {
  const trigger = { leadInSeconds: 1, rearm: true, afterSeconds: 1 };
  const rig = await startTestRig({ settings: { ...settings, trigger }, overviews: true });
  const started = await rig.ask("start", { armed: true });
  await until(() => rig.analysis.health);
  for (const _ of [1, 2]) {
    await rig.ask("trigger");
    await rig.untilState("armed");
  }
  await rig.ask("stop");
  expect((await expectOverviewsToMatch(rig, started)).recordings).toHaveLength(2);
});

test("an overview that cannot be written costs the recording nothing", async () => {
  const rig = await startTestRig({ settings, overviews: true });
  const started = await rig.ask("start", { durationSeconds: 1 });
  mkdirSync(join(started.path, "overview-1.rdo"));
  expect(await rig.untilEnded(started)).toMatchObject({ status: "complete", samples: 5040 });
  await rig.analysis.overviewsClosed();
});
