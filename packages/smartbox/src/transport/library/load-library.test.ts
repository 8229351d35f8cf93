import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../../test/support/scratch.ts";
import { chooseConnector } from "../choose-connector.ts";
import { standInBitFile } from "../stand-ins/stand-in-bit-file.ts";

const hasCompiler = process.platform !== "win32" && spawnSync("cc", ["--version"]).status === 0;

function compile(...flags) {
  const library = join(scratchFolder(), "Bibliothèque ok.so");
  const source = join(import.meta.dirname, "../testing/stand-in-library.c");
  execFileSync("cc", ["-shared", "-fPIC", ...flags, "-o", library, source]);
  return library;
}

describe.skipIf(!hasCompiler)("a native library", () => {
  test("is loaded and called with the right C types", async () => {
    const connector = await chooseConnector({ library: compile() });
    expect(await connector.list()).toEqual(["0123456789"]);
    const transport = await connector.open();
    expect(transport).toMatchObject({ kind: "library", serial: "0123456789", highSpeed: true });
    expect(await transport.describe()).toEqual({ firmware: "3.1", deviceId: "Stand-in" });
    await transport.loadDefaultPll();
    await transport.configureFpga(standInBitFile());

    transport.setWireIn(0x1f, 0xbeef, 0xff0f);
    await transport.updateWireIns();
    await transport.updateWireOuts();
    expect(transport.getWireOut(0x3f)).toBe(0xbe0f);

    const ring = new Uint8Array(new SharedArrayBuffer(8));
    await transport.readPipe(0xa0, ring.subarray(2, 6));
    expect([...ring]).toEqual([0, 0, 1, 2, 3, 4, 0, 0]);
    await expect(transport.readPipe(0xa1, ring)).rejects.toMatchObject({ code: "timeout" });
    await expect(transport.trigger(0x40, 15)).rejects.toThrow(/error -99/);
    await transport.close();
    await transport.close();
  });

  test("without one of the functions is refused by that function's name", async () => {
    await expect(chooseConnector({ library: compile("-DWITHOUT_PIPE") })).rejects.toMatchObject({
      code: "bad-library",
      message: expect.stringContaining("has no function okFrontPanel_ReadFromPipeOut"),
    });
  });
});

test("a file that is no library is refused with the system's reason", async () => {
  const library = join(scratchFolder(), "notes.txt");
  writeFileSync(library, "not a library");
  await expect(chooseConnector({ library })).rejects.toMatchObject({
    code: "bad-library",
    message: expect.stringMatching(/notes.txt cannot be loaded \(.+\): .* --transport usb\.$/),
  });
});
