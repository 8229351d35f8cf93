import { describe, expect, test } from "vitest";
import { DATA_PIPE } from "../driver/endpoints.ts";
import { emulateLink } from "./stand-ins/emulate-link.ts";
import { FakeUsbDevice } from "./stand-ins/fake-usb-device.ts";
import { standInBitFile } from "./stand-ins/stand-in-bit-file.ts";
import { configuredLink, hub, link } from "./testing/links.ts";
import { usbConnector } from "./usb/usb-connector.ts";
import { usbFailure } from "./usb/usb-failure.ts";

const failure = (code, message) => ({ code, message: expect.stringMatching(message) });

describe.each(["usb", "library"])("%s", (kind) => {
  test("picks one of several boards by its serial number, however that is typed", async () => {
    const connector = await emulateLink(kind, hub("1111000AAA", "2222000BBB"));
    await expect(connector.open()).rejects.toMatchObject(
      failure("several-boards", /1111000AAA, 2222000BBB.*--serial/),
    );
    await expect(connector.open("3")).rejects.toMatchObject(
      failure("no-board", /number 3: .* has 1111000AAA/),
    );
    const both = [await connector.open(" 2222000bbb "), await connector.open("1111000AAA")];
    expect(both.map((transport) => transport.serial)).toEqual(["2222000BBB", "1111000AAA"]);
    for (const transport of both) await transport.close();
  });

  test.each([
    [{ busy: true }, failure("busy", /close the SmartBox program/)],
    [{ otherModule: true }, failure("wrong-board", /product id 002e|model 14/)],
  ])("explains %o at opening", async (faults, expected) => {
    await expect((await link(kind, {}, faults)).connector.open()).rejects.toMatchObject(expected);
  });

  test("notices a full-speed link, and reads over it", async () => {
    const { transport } = await configuredLink(kind, {}, { fullSpeed: true });
    expect(transport.highSpeed).toBe(false);
    await transport.readPipe(DATA_PIPE, new Uint8Array(6240));
  });

  test("explains an FPGA that does not take the bit file", async () => {
    await expect(configuredLink(kind, {}, { doneStaysLow: true })).rejects.toMatchObject(
      failure("bad-bitstream", /DONE stayed low/),
    );
  });

  test("sends nothing of a cut bit file", async () => {
    const transport = await (await link(kind)).connector.open();
    await expect(transport.configureFpga(standInBitFile().subarray(0, 9000))).rejects.toMatchObject(
      failure("bad-bitstream", /cut off after 9000/),
    );
    expect(await transport.isFrontPanelEnabled()).toBe(false);
    await transport.close();
  });

  test.each([
    ["short", failure("transfer-failed", /1022 of 1024 bytes arrived/)],
    ["timeout", failure("timeout", /did not answer in time/)],
    ["stall", failure("transfer-failed", /Stall|error -1, failed/)],
  ])("fails a read that meets the fault %s, and leaves the link usable", async (read, expected) => {
    const { transport, faults } = await configuredLink(kind, {}, { read });
    await expect(transport.readPipe(DATA_PIPE, new Uint8Array(1024))).rejects.toMatchObject(expected);
    faults.read = undefined;
    await transport.readPipe(DATA_PIPE, new Uint8Array(1024));
  });

  test("does not take a wrong signature for FrontPanel", async () => {
    const { transport } = await configuredLink(kind, {}, { wrongSignature: true });
    expect(await transport.isFrontPanelEnabled()).toBe(false);
    await expect(transport.readPipe(DATA_PIPE, new Uint8Array(2))).rejects.toThrow(
      /d7a5 instead of cafe|lost power/,
    );
  });

  test("refuses a read past the protocol's limit", async () => {
    const { transport } = await configuredLink(kind);
    await expect(transport.readPipe(DATA_PIPE, new Uint8Array(2 ** 24))).rejects.toThrow(/up to 16777214/);
  });

  test("describes the module", async () => {
    const { transport } = await configuredLink(kind);
    expect(await transport.describe()).toMatchObject({ firmware: "1.0", deviceId: "Emulated SmartBox" });
  });
});

describe("the usb package's errors", () => {
  test.each([
    ["permission denied", "linux", failure("access-denied", /udev rule/)],
    ["permission denied", "win32", failure("busy", /Another program/)],
    ["incompatible driver", "win32", failure("bad-driver", /--transport library/)],
    ["transfer was cancelled", "darwin", failure("timeout", /in time/)],
    ["something new", "linux", failure("transfer-failed", /something new/)],
  ])("%s on %s", (text, platform, expected) => {
    expect(usbFailure(new Error(`open error: ${text}`), "S", platform)).toMatchObject(expected);
  });

  test("a computer without a USB bus has no board, and says why", async () => {
    const connector = usbConnector(() => Promise.reject(new Error("/sys/bus/usb not found")));
    expect(await connector.list()).toEqual([]);
    await expect(connector.open()).rejects.toMatchObject(
      failure("no-board", /^No board was found.*bus\/usb not found/),
    );
  });

  test("a board that will not tell its serial number does not hide its neighbour, nor its reason", async () => {
    const locked = {
      vendorId: 0x151f,
      productId: 0x2d,
      get serialNumber() {
        throw new Error("interface is busy");
      },
    };
    const connector = usbConnector(async () => [locked, new FakeUsbDevice(hub("FREE"), "FREE", {})]);
    await (await connector.open("FREE")).close();
    await expect(connector.open("LOCKED")).rejects.toMatchObject({ code: "busy" });
  });
});

test("the fake device refuses what a real one might mishandle", async () => {
  const device = new FakeUsbDevice(hub("S"), "S", {});
  const vendor = (request, value = 0) => ({
    requestType: "vendor",
    recipient: "device",
    request,
    value,
    index: 0,
  });
  const speed = () => device.controlTransferIn(vendor(0xb9), 1, 3000);
  await expect(speed()).rejects.toThrow(/endpoint not found/);
  await device.open();
  await device.selectConfiguration(1);
  await device.claimInterface(0);

  await expect(device.controlTransferOut(vendor(0xb0, 0x1fa0), new Uint8Array(40), 3000)).rejects.toThrow(
    /unknown/,
  );
  await expect(device.controlTransferOut(vendor(0xb2), undefined, 3000)).rejects.toThrow(TypeError);
  await expect(device.controlTransferIn(vendor(0xb9), 1)).rejects.toThrow(/without a time-out/);
  await expect(device.transferIn(6, 512, 3000)).rejects.toThrow(/not announced/);
  await expect(device.transferOut(2, new Uint8Array(512), 3000)).rejects.toThrow(/before configuration/);
  await expect(Promise.all([speed(), speed()])).rejects.toThrow(/another is under way/);
});
