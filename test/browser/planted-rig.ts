import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openRecording } from "@rigdeck/formats";
import { beforeEach, expect } from "vitest";
import { sharedLab } from "./steps.ts";

export const rig = "planted";
export const RATE_HZ = 20_000;
const shared = { sines: [{ microvolts: 60, hz: 20 }], noiseMicrovolts: 3 };
const EMULATOR = {
  signal: {
    kind: "planted",
    channels: [
      { channel: 0, sines: [{ microvolts: 100, hz: 40 }] },
      { channel: 1, sines: [{ microvolts: 150, hz: 60 }], noiseMicrovolts: 2 },
      // One spike every 51.2 ms, and so one 21 ms after each TTL pulse begins.
      { channel: 2, ...shared, spikes: { microvolts: -150, atSamples: [420], repeatEverySamples: 1024 } },
      { channel: 3, sines: [{ microvolts: 50, hz: 1000 }] },
      // A-004 is left dead.
      { channel: 5, ...shared, sines: [...shared.sines, { microvolts: 150, hz: 60 }] },
      ...Array.from({ length: 10 }, (_, index) => ({ channel: 6 + index, ...shared })),
    ],
  },
  inputs: {
    ttl: [{ line: 3, wave: { kind: "pulses", periodSeconds: 0.2048, widthSeconds: 0.05 } }],
    adc: [{ input: 0, wave: { kind: "sine", hz: 10, amplitude: 1, offset: 1.5 } }],
  },
};

export const emulatorScript = (lab) => join(lab.folder, "emulator.json");

/** The views that a page has open, from now on. */
export function openViews(page) {
  const views = new Map();
  page.on("websocket", (socket) => {
    socket.on("framesent", ({ payload }) => {
      const { type, id, view } = socket.url().endsWith("/api/live") ? JSON.parse(String(payload)) : {};
      if (type === "watch") views.set(id, view);
      if (type === "unwatch") views.delete(id);
    });
  });
  return views;
}

/** A lab for all tests of a file, with one rig of known signals whose channels are reset before each test. */
export function plantedRig() {
  const planted = sharedLab((lab) => {
    writeFileSync(emulatorScript(lab), JSON.stringify(EMULATOR));
    // A named signal would overrule the planted one.
    return lab.addRig(rig, { channels: 16, signal: "", args: ["--emulator", emulatorScript(lab)] });
  });

  const settings = async () => (await planted.lab.api.rigs.detail.query({ rig })).settings;

  async function changeSettings(patch, resetChannels = false) {
    const { revision } = await planted.lab.api.rigs.detail.query({ rig });
    await planted.lab.api.rig.changeSettings.mutate({ rig, basedOnRevision: revision, patch, resetChannels });
  }

  beforeEach(() => changeSettings({ probe: [], audio: { lockToSelected: false } }, true));

  /** Opens the rig's page as a viewer who made these choices earlier. */
  async function openRig(choices = {}, options = {}) {
    const localStorage = [
      {
        name: `rigdeck.view.${rig}`,
        value: JSON.stringify({ windowMs: 200, scaleMicrovolts: 200, ...choices }),
      },
    ];
    const storageState = { cookies: [], origins: [{ origin: planted.lab.url, localStorage }] };
    const page = await planted.open("about:blank", { storageState, ...options });
    const views = openViews(page);
    await page.goto(`/rigs/${rig}`);
    const traces = page.getByRole("region", { name: "Traces" });
    const lanes = traces.getByRole("option");
    await lanes.first().waitFor();
    const lane = (name) => traces.getByRole("option", { name: new RegExp(`^${name}`) });
    const names = () => lanes.allInnerTexts().then((texts) => texts.map((text) => text.split("\n")[0]));
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    return { page, traces, lanes, lane, names, press, views };
  }

  async function record(duringIt = async () => {}) {
    const { path } = await planted.lab.api.rig.start.mutate({ rig });
    await duringIt();
    await expect
      .poll(async () => (await planted.lab.api.rigs.list.query())[0].status.state.session?.samples)
      .toBeGreaterThan(RATE_HZ / 2);
    await planted.lab.api.rig.stop.mutate({ rig });
    return openRecording(path);
  }

  return { planted, settings, changeSettings, openRig, record };
}
