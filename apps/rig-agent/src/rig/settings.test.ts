import { join } from "node:path";
import { expect, test } from "vitest";
import { startTestRig } from "../testing/test-rig.ts";
import { SettingsBook } from "./settings-book.ts";

test("a change reaches the board, is answered with the actual values and outlives the agent", async () => {
  const { rig, change, status, warnings, folder } = await startTestRig();
  const tagBefore = status().detailTag;
  const detail = await change({ sampling: { rateHz: 10_000 }, ports: { A: { cableDelay: 2 } } });

  expect(detail.actual.upperHz).toBeCloseTo(7603.8, 1);
  expect(detail.ports[0]).toMatchObject({ chips: ["RHD2216"], cableDelay: 2 });
  expect(rig.board.run.sampleRateHz).toBe(10_000);
  expect(status().detailTag).not.toBe(tagBefore);
  expect(warnings()).toContain("aliasing");
  expect((await SettingsBook.open(join(folder, "settings.json"))).settings).toEqual(detail.settings);
});

test("of two people who change one value the later is told, while different values both go through", async () => {
  const { ask } = await startTestRig();
  const change = (patch, by) => ask("changeSettings", { basedOnRevision: 0, patch }, by);
  await change({ sampling: { upperHz: 5000 } }, "ada");

  await expect(change({ sampling: { upperHz: 6000 } }, "grace")).rejects.toMatchObject({
    code: "conflict",
    message: expect.stringContaining("ada has meanwhile changed sampling.upperHz to 5000"),
  });
  expect((await change({ sampling: { lowerHz: 1 } }, "grace")).settings.sampling).toMatchObject({
    lowerHz: 1,
    upperHz: 5000,
  });
});

test("during a session the header's settings are refused with the reason, and the others change", async () => {
  const { ask, change, events } = await startTestRig();
  const { sessionId } = await ask("start");

  await expect(change({ sampling: { rateHz: 30_000 } })).rejects.toThrow(
    /sampling.rateHz during a session, because .* header/,
  );
  await expect(change({ channels: { "A-001": { enabled: false } } })).rejects.toMatchObject({ code: "busy" });
  await change({ dacs: { 1: { channel: "A-002" } } });
  expect((await ask("stop")).status).toBe("complete");
  expect(events.find(({ body }) => body.code === "settings-changed")).toMatchObject({ sessionId });
});

test("a value out of range is refused with the range, and nothing changes", async () => {
  const { ask, change } = await startTestRig();
  await expect(change({ notes: { 1: "kept?" }, sampling: { upperHz: 50_000 } })).rejects.toThrow(
    "must be from 100 to 20000 Hz",
  );
  expect(await ask("describe")).toMatchObject({ revision: 0, settings: { notes: { 1: "" } } });
});

test("an impedance test can be cancelled, and one at an unsuitable rate is refused", async () => {
  const { ask, change, events, untilState, status } = await startTestRig();
  await ask("measureImpedance");
  expect(status().state.kind).toBe("measuring-impedance");
  await ask("cancelImpedance");
  await untilState("previewing");
  expect(events.at(-1).body.code).toBe("impedance-cancelled");
  expect((await ask("describe")).impedances).toEqual([]);

  await change({ sampling: { rateHz: 1000 } });
  await expect(ask("measureImpedance")).rejects.toThrow(/cannot be measured at 1000 Hz/);
});
