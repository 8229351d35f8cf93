import { createHash } from "node:crypto";
import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { inspectBitFile } from "./bit-file.ts";
import { chooseConnector } from "./choose-connector.ts";
import { loadBitFile } from "./find-bit-file.ts";
import { findLibrary } from "./library/find-library.ts";
import { standInBitFile } from "./stand-ins/stand-in-bit-file.ts";

const good = standInBitFile({ payloadBytes: 64 });

function dll(machine) {
  const header = Buffer.alloc(256);
  header.write("MZ");
  header.writeUInt32LE(0x80, 0x3c);
  header.write("PE\0\0", 0x80);
  header.writeUInt16LE(machine, 0x84);
  return header;
}

/** A 64-bit Windows computer in a scratch folder, holding `files`. */
function windowsWith(files) {
  const root = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), bytes);
  }
  const env = { ProgramFiles: join(root, "PF"), "ProgramFiles(x86)": join(root, "PF86") };
  return { root, computer: { platform: "win32", arch: "x64", home: join(root, "home"), env } };
}

describe("a bit file", () => {
  test("is described by its header and the checksum of the whole file", () => {
    expect(inspectBitFile(good)).toMatchObject({
      header: { design: "rigdeck-stand-in", part: "6slx45fgg484", date: "2000/01/01 00:00:00" },
      sha256: createHash("sha256").update(good).digest("hex"),
    });
  });

  test("is refused wherever it is cut", () => {
    for (let length = 0; length < good.length; length++) {
      expect(() => inspectBitFile(good.subarray(0, length))).toThrow(
        expect.objectContaining({ code: "bad-bitstream" }),
      );
    }
  });

  test.each([
    [good.subarray(0, -1), `is cut off after ${good.length - 1} of its ${good.length} bytes`],
    [new Uint8Array(0), "is empty"],
    [Buffer.from("<!DOCTYPE html>"), "is not an FPGA bitstream"],
    [Buffer.alloc(100, 0xff), "is not an FPGA bitstream"],
    [Buffer.from(good).fill(0, 13, 14), "has a damaged header"],
    [standInBitFile({ part: "6slx150fgg484" }), 'is for the FPGA "6slx150fgg484"'],
    [standInBitFile({ part: "6slx45tfgg484" }), 'is for the FPGA "6slx45tfgg484"'],
  ])("that is wrong gets its own message (%#)", (bytes, problem) => {
    expect(() => inspectBitFile(bytes, "main.bit")).toThrow(`main.bit ${problem}`);
  });

  test("is found in the SmartBox program's folder, and Intan's own is never taken for it", async () => {
    const wanted = "PF86/NeuroNexus/Smart Box 1.0/Main.BIT";
    const { root, computer } = windowsWith({ "PF/Intan/main.bit": good, [wanted]: good });
    expect((await loadBitFile(undefined, computer)).path).toBe(join(root, wanted));
    await expect(loadBitFile(undefined, windowsWith({ "PF/Intan/main.bit": good }).computer)).rejects.toThrow(
      /main.bit was not found: copy it .*\.rigdeck, or point --bit-file at it/,
    );
  });

  test("in the user's own folder comes before an installed one, and a given one before both", async () => {
    const files = {
      "home/.rigdeck/main.bit": good,
      "PF/SmartBox/main.bit": good,
      "home/my files/main.bit": good,
    };
    const { root, computer } = windowsWith(files);
    expect((await loadBitFile(undefined, computer)).path).toBe(join(root, "home/.rigdeck/main.bit"));

    const path = join(root, "home/my files/main.bit");
    for (const given of [path, `"${path}" `, dirname(path), "~/my files/main.bit"]) {
      expect((await loadBitFile(given, computer)).path).toBe(path);
    }
    expect((await loadBitFile(undefined, { ...computer, env: { RIGDECK_BIT_FILE: path } })).path).toBe(path);
    await expect(loadBitFile(join(root, "typo.bit"), computer)).rejects.toThrow(
      /There is no file .*typo.bit/,
    );
  });

  test("of absurd size is refused unread", async () => {
    const { root, computer } = windowsWith({ "night.rhd": "" });
    truncateSync(join(root, "night.rhd"), 17 * 2 ** 20);
    await expect(loadBitFile(join(root, "night.rhd"), computer)).rejects.toThrow(
      /too large to be a bit file/,
    );
  });
});

describe("the library", () => {
  const old = { "PF86/SmartBox/okFrontPanel.dll": dll(0x14c) };

  test("of the wrong word size is passed over for one that fits", async () => {
    const wanted = "PF/Opal Kelly/FrontPanelUSB/API/lib/x64/okFrontPanel.dll";
    const { root, computer } = windowsWith({ ...old, [wanted]: dll(0x8664) });
    expect(await findLibrary(undefined, computer)).toBe(join(root, wanted));
  });

  test("of 32 bits under 64-bit Node is explained, whether found or given", async () => {
    const { root, computer } = windowsWith(old);
    for (const choice of [{ transport: "library" }, { library: join(root, "PF86/SmartBox") }]) {
      await expect(chooseConnector(choice, computer)).rejects.toMatchObject({
        code: "bad-library",
        message: expect.stringContaining("is for 32-bit Windows, but this Node is for 64-bit Windows"),
      });
    }
  });

  test("is the default on Windows only when one fits, and gives way to an override", async () => {
    expect((await chooseConnector({}, windowsWith(old).computer)).kind).toBe("usb");
    const { computer } = windowsWith({ "PF/SmartBox/okFrontPanel.dll": dll(0x8664) });
    await expect(chooseConnector({}, computer)).rejects.toThrow(
      /okFrontPanel.dll cannot be loaded.*Visual C\+\+ 2010/,
    );
    expect((await chooseConnector({ transport: "usb" }, computer)).kind).toBe("usb");
    expect((await chooseConnector({}, { ...computer, platform: "linux" })).kind).toBe("usb");
  });
});
