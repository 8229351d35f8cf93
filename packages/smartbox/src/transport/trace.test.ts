import { expect, test } from "vitest";
import { standInBitFile } from "./stand-ins/stand-in-bit-file.ts";
import { link } from "./testing/links.ts";
import { TransportTrace } from "./trace.ts";

const untimed = (trace) => trace.lines().map((line) => line.replace(/^\d+\.\d | \([\d.]+ ms\)$/g, ""));

test("shows each call with its answer, and a failure with the USB package's own words", async () => {
  const { emulator, connector } = await link("usb");
  const trace = new TransportTrace();
  const transport = await trace.watch(connector).open();
  await transport.configureFpga(standInBitFile());
  transport.setWireIn(0x15, 0x8000, 0xff00);
  await transport.updateWireIns();
  await transport.updateWireOuts();
  expect([transport.getWireOut(0x3e), emulator.pins().ttlOut]).toEqual([500, 0x8000]);
  emulator.inject({ kind: "unplug" });
  await expect(transport.trigger(0x41, 0)).rejects.toMatchObject({ code: "unplugged" });

  expect(untimed(trace)).toEqual([
    "open = EMULATED",
    `configureFpga ${standInBitFile().length}`,
    "set 15 8000 ff00",
    "update",
    "poll",
    "get 3e = 01f4",
    expect.stringMatching(/^trigger 41 0 failed: Board EMULATED was unplugged.*\[.*device disconnected\]$/),
  ]);
});

test("keeps both ends of a long trace, and counts the rest", async () => {
  const trace = new TransportTrace(2);
  const transport = await trace.watch((await link("emulator")).connector).open();
  for (let value = 1; value <= 8; value++) transport.setWireIn(1, value);
  expect(untimed(trace)).toEqual([
    "open = EMULATED",
    "set 01 0001 ffff",
    "5 calls left out",
    "set 01 0007 ffff",
    "set 01 0008 ffff",
  ]);
});

test("shows the signature of a board that does not answer as FrontPanel", async () => {
  const trace = new TransportTrace();
  const transport = await trace.watch((await link("usb", {}, { wrongSignature: true })).connector).open();
  await transport.configureFpga(standInBitFile());
  expect(await transport.isFrontPanelEnabled()).toBe(false);
  expect(trace.lines().at(-1)).toContain('"signature":"d7a5"');
});
