import { expect, onTestFinished, test } from "vitest";
import { Board } from "../driver/board.ts";
import { signalColumns } from "../driver/layout.ts";
import { emulatedHeadstages } from "../emulator/headstages.ts";
import { standInBitFile } from "./stand-ins/stand-in-bit-file.ts";
import { link } from "./testing/links.ts";

async function startRun(kind, channels, faults = {}) {
  const options = { headstages: emulatedHeadstages(channels), signal: { kind: "counter" }, speed: 20 };
  const { emulator, connector } = await link(kind, options, faults);
  const board = await Board.open(await connector.open(), { bitFile: standInBitFile() });
  onTestFinished(() => board.close());
  await board.configure({ sampleRateHz: 30000 });
  return { emulator, board, run: await board.start() };
}

const kinds = ["emulator", "usb", "library"];

test.each(kinds)(
  "a second of 256 channels arrives exact through the driver and the %s transport",
  async (kind) => {
    const { run } = await startRun(kind, 256);
    let samples = 0;
    let wrong = 0;
    while (samples < 30000) {
      for (const { firstSample, frames } of (await run.read()).stretches) {
        expect(firstSample).toBe(samples);
        const { stride, columns } = signalColumns(run.layout, "amplifier", frames);
        expect(columns).toHaveLength(256);
        for (let row = 0; row < frames.length; row += stride, samples++) {
          for (let channel = 0; channel < 256; channel++) {
            if (frames[row + columns[channel]] !== (samples + 257 * channel) % 65536) wrong++;
          }
        }
      }
    }
    expect(wrong).toBe(0);
  },
);

test.each(kinds)("a cable pulled in a run fails the next read of the %s transport", async (kind) => {
  const { emulator, board, run } = await startRun(kind, 32);
  emulator.inject({ kind: "unplug" });
  await expect(run.read()).rejects.toMatchObject({ code: "unplugged" });
  expect(await board.close()).toBe(false);
});

test.each(["usb", "library"])(
  "a USB 1.1 link is refused for a rate that it cannot carry, by %s",
  async (kind) => {
    await expect(startRun(kind, 32, { fullSpeed: true })).rejects.toMatchObject({ code: "slow-link" });
  },
);
