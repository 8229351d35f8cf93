import { describe, expect, test } from "vitest";
import { DATA_PIPE, TRIGGER, WIRE_IN, WIRE_OUT } from "../driver/endpoints.ts";
import { MAGIC, wordsPerFrame } from "../driver/frame.ts";
import { standInBitFile } from "./stand-ins/stand-in-bit-file.ts";
import { configuredLink, link } from "./testing/links.ts";

async function poll(transport, address) {
  await transport.updateWireOuts();
  return transport.getWireOut(address);
}

describe.each(["emulator", "usb", "library"])("the %s transport", (kind) => {
  test("lists and opens its board, which has an id only once it is configured", async () => {
    const { connector } = await link(kind, { serial: "1234000ABC" });
    expect(await connector.list()).toEqual(["1234000ABC"]);
    const transport = await connector.open();
    expect(transport).toMatchObject({ kind, serial: "1234000ABC", highSpeed: true });
    expect(await transport.isFrontPanelEnabled()).toBe(false);
    await transport.loadDefaultPll();
    await transport.configureFpga(standInBitFile());
    expect(await transport.isFrontPanelEnabled()).toBe(true);
    expect(await poll(transport, WIRE_OUT.id)).toBe(500);
    await transport.close();
  });

  test("has one user at a time, and none after closing", async () => {
    const { connector, transport } = await configuredLink(kind);
    await expect(connector.open()).rejects.toMatchObject({ code: "busy" });
    await expect(connector.open("ANOTHER")).rejects.toMatchObject({ code: "no-board" });
    await transport.close();
    await expect(transport.updateWireIns()).rejects.toMatchObject({ code: "transfer-failed" });
    await (await connector.open()).close();
  });

  test("sets masked bits, which reach the board at the update and are forgotten by a configuration", async () => {
    const { emulator, transport } = await configuredLink(kind);
    transport.setWireIn(WIRE_IN.ttlOut, 0xf00f);
    transport.setWireIn(WIRE_IN.ttlOut, 0x0ff0, 0x00ff);
    expect(emulator.pins().ttlOut).toBe(0);
    await transport.updateWireIns();
    expect(emulator.pins().ttlOut).toBe(0xf0f0);

    await transport.configureFpga(standInBitFile());
    await transport.updateWireIns();
    expect(emulator.pins().ttlOut).toBe(0);
  });

  test("changes a wire-out only at a poll", async () => {
    const inputs = { ttl: [{ line: 15, wave: { kind: "loopback", ttlOut: 0 } }] };
    const { transport } = await configuredLink(kind, { inputs });
    expect(await poll(transport, WIRE_OUT.ttlIn)).toBe(0);
    transport.setWireIn(WIRE_IN.ttlOut, 1);
    await transport.updateWireIns();
    expect(transport.getWireOut(WIRE_OUT.ttlIn)).toBe(0);
    expect(await poll(transport, WIRE_OUT.ttlIn)).toBe(0x8000);
  });

  test("reads of any even size, into any place in shared memory, join into unbroken frames", async () => {
    const frames = 1000;
    const { transport } = await configuredLink(kind, { speed: 100 });
    transport.setWireIn(WIRE_IN.streams, 0xff);
    transport.setWireIn(WIRE_IN.frameLimit, frames);
    await transport.updateWireIns();
    await transport.trigger(TRIGGER.start, 0);
    await expect.poll(() => poll(transport, WIRE_OUT.running)).toBe(0);

    const words = new Uint16Array(new SharedArrayBuffer(2 * frames * wordsPerFrame(8)));
    let at = 0;
    for (const bytes of [0, 2, 96, 512, 1024, 1026, 6240, words.byteLength - 8900]) {
      await transport.readPipe(DATA_PIPE, new Uint8Array(words.buffer, at, bytes));
      at += bytes;
    }
    const heads = Array.from({ length: frames }, (_, frame) => [
      ...words.subarray(frame * wordsPerFrame(8)).subarray(0, 5),
    ]);
    expect(heads).toEqual(heads.map((_, frame) => [...MAGIC, frame]));
    expect(await poll(transport, WIRE_OUT.fifoWords)).toBe(0);
  });

  test.each([
    ["a wire-in out of range", (transport) => transport.setWireIn(0x20, 1)],
    ["a wire-out out of range", (transport) => transport.getWireOut(0x1f)],
    ["a trigger out of range", (transport) => transport.trigger(0x60, 0)],
    ["a trigger's bit out of range", (transport) => transport.trigger(0x40, 16)],
    ["a pipe out of range", (transport) => transport.readPipe(0x9f, new Uint8Array(2))],
    ["half a word", (transport) => transport.readPipe(DATA_PIPE, new Uint8Array(3))],
  ])("refuses %s", async (_name, call) => {
    const { transport } = await configuredLink(kind);
    await expect(async () => call(transport)).rejects.toMatchObject({ code: "bad-value" });
  });

  test("says that the board was unplugged, and finds it when it is back", async () => {
    const { emulator, connector, transport } = await configuredLink(kind);
    emulator.inject({ kind: "unplug" });
    for (const call of [
      () => transport.updateWireOuts(),
      () => transport.updateWireIns(),
      () => transport.trigger(TRIGGER.start, 0),
      () => transport.readPipe(DATA_PIPE, new Uint8Array(2)),
    ]) {
      await expect(call()).rejects.toMatchObject({ code: "unplugged" });
    }
    await transport.close();
    expect(await connector.list()).toEqual([]);
    await expect(connector.open()).rejects.toMatchObject({ code: "no-board" });

    emulator.repair("unplug");
    await (await connector.open()).close();
  });
});
