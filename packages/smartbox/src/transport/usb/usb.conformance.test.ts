import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasReference, referenceJson } from "../../../../../test/support/reference.ts";
import { FakeUsbDevice } from "../stand-ins/fake-usb-device.ts";
import { standInBitFile } from "../stand-ins/stand-in-bit-file.ts";
import { hub } from "../testing/links.ts";
import { UsbTransport } from "./usb-transport.ts";

const casesOf = (file) => (hasReference ? referenceJson("vectors/usb", file).cases : []);
const bytesOf = (hex) => Buffer.from(hex, "hex");
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const CODES = { "-3": "bad-bitstream", "-6": "bad-bitstream", "-9": "bad-value", "-15": "transfer-failed" };

/** A device that gives the answers of `script` and writes down what it is asked, bulk pieces joined. */
function scriptedDevice() {
  const device = { configuration: { configurationValue: 1 }, log: [], answers: [] };
  const note = (entry) => device.log.push({ ...entry, atMs: performance.now() });
  const noteBulk = (op, endpoint, length, bytes) => {
    if (device.log.at(-1)?.op !== op) note({ op, endpoint, length: 0, pieces: [] });
    const entry = Object.assign(device.log.at(-1), { endMs: performance.now() });
    entry.length += length;
    entry.pieces.push(bytes);
  };
  return Object.assign(device, {
    open: async () => {},
    claimInterface: async () => {},
    script(transfers) {
      device.log = [];
      device.answers = transfers.filter(({ op }) => op === "controlIn").map(({ data }) => data);
    },
    async controlTransferIn(setup, length) {
      const data = device.answers.shift() ?? "00".repeat(length);
      note({ op: "controlIn", ...setup, length, data });
      return { data: new DataView(Uint8Array.from(bytesOf(data)).buffer) };
    },
    async controlTransferOut(setup, data) {
      note({ op: "controlOut", ...setup, length: data.length, data: Buffer.from(data).toString("hex") });
      return { bytesWritten: data.length };
    },
    async transferIn(endpoint, length) {
      noteBulk("bulkIn", 0x80 | endpoint, length);
      return { data: new DataView(new ArrayBuffer(length)) };
    },
    async transferOut(endpoint, data) {
      noteBulk("bulkOut", endpoint, data.length, data);
      return { bytesWritten: data.length };
    },
  });
}

async function openScripted(highSpeed = true) {
  const device = scriptedDevice();
  device.script([{ op: "controlIn", data: highSpeed ? "80" : "00" }]);
  return { device, transport: await UsbTransport.open(device, "S") };
}

/** Intan's own file if RIGDECK_BIT_FILE names it, else a stand-in whose payload has the same length. */
function mainBit({ args, transfers }) {
  const path = process.env.RIGDECK_BIT_FILE;
  const real = path && existsSync(path) ? readFileSync(path) : undefined;
  if (real && sha256(real) === args.fileSha256) return real;
  const payloadBytes = args.fileLength - args.payloadOffset;
  const file = standInBitFile({ payloadBytes });
  transfers.find(({ op }) => op === "bulkOut").sha256 = sha256(file.subarray(-payloadBytes));
  return file;
}

const calls = {
  LoadDefaultPLLConfiguration: (transport) => transport.loadDefaultPll(),
  IsFrontPanelEnabled: async (transport, { result }) =>
    expect(await transport.isFrontPanelEnabled()).toBe(result === 1),
  UpdateWireIns(transport, { args }) {
    for (const { address, value, mask } of args.set) transport.setWireIn(address, value, mask);
    return transport.updateWireIns();
  },
  async UpdateWireOuts(transport, { values }) {
    await transport.updateWireOuts();
    expect(values.map((_, wire) => transport.getWireOut(0x20 + wire))).toEqual(values);
  },
  ActivateTriggerIn: (transport, { args }) => transport.trigger(args.address, args.bit),
  ConfigureFPGAFromMemory: (transport, { args }) =>
    transport.configureFpga(args.file ? bytesOf(args.file) : Buffer.alloc(args.fileLength, args.fill)),
  ConfigureFPGA: (transport, vector) => transport.configureFpga(mainBit(vector)),
  ReadFromPipeOut: (transport, { args }) => transport.readPipe(args.address, new Uint8Array(args.length)),
};

async function play({ device, transport }, vector) {
  device.script(vector.transfers);
  let lastMs = performance.now();
  const outcome = await calls[vector.call](transport, vector).then(
    () => undefined,
    (error) => error.code ?? error,
  );
  const endMs = performance.now();
  expect(outcome).toBe(CODES[vector.result]);

  const sent = device.log.map(({ pieces, ...entry }) => {
    const bytes = entry.op === "bulkOut" && Buffer.concat(pieces);
    return bytes ? { ...entry, data: bytes.toString("hex"), sha256: sha256(bytes) } : entry;
  });
  expect(sent).toMatchObject(vector.transfers.filter(({ op }) => op !== "wait"));
  for (const { op, ms } of vector.transfers) {
    if (op === "wait") expect((sent[0]?.atMs ?? endMs) - lastMs).toBeGreaterThanOrEqual(ms);
    else lastMs = sent[0].endMs ?? sent[0].atMs;
    if (op !== "wait") sent.shift();
  }
}

describe.skipIf(!hasReference)("the transfers of Opal Kelly's library", () => {
  const vectors = ["control.json", "configure.json", "pipe.json"].flatMap(casesOf);
  const named = (call) => vectors.filter((vector) => vector.call === call);

  test.each(vectors.filter(({ call }) => call in calls && call !== "UpdateWireIns"))(
    "$call: $name",
    async (vector) => {
      await play(await openScripted(vector.args.highSpeed), vector);
    },
  );

  test("wire-ins, one case after the other", async () => {
    const opened = await openScripted();
    for (const vector of named("UpdateWireIns")) await play(opened, vector);
  });

  test("opening, with the device id that the newer library reads", async () => {
    const [{ transfers, transfersNewLibrary }] = named("OpenBySerial");
    const { device, transport } = await openScripted();
    expect(device.log).toMatchObject(transfers);
    device.script(transfersNewLibrary.slice(1));
    expect((await transport.describe()).deviceId).toBe("Mock board");
    expect(device.log[0]).toMatchObject(transfersNewLibrary[1]);
  });

  test("only ResetFPGA has no counterpart, since Rhythm resets by a wire", () => {
    const others = vectors.map(({ call }) => call).filter((call) => !(call in calls));
    expect(others).toEqual(["OpenBySerial", "ResetFPGA"]);
  });

  test("the fake device accepts the library's own pipe reads", async () => {
    for (const { args, transfers } of named("ReadFromPipeOut")) {
      const device = new FakeUsbDevice(hub("S"), "S", { fullSpeed: args.highSpeed === false });
      await (await UsbTransport.open(device, "S")).configureFpga(standInBitFile({ payloadBytes: 32 }));
      for (const { op, length, data, ...setup } of transfers) {
        if (op === "controlIn") await device.controlTransferIn(setup, length, 3000);
        if (op === "controlOut") await device.controlTransferOut(setup, bytesOf(data), 3000);
        for (let left = op === "bulkIn" ? length : 0; left > 0; left -= 16384) {
          const piece = Math.min(left, 16384);
          expect((await device.transferIn(6, piece, 3000)).data.byteLength).toBe(piece);
        }
      }
    }
  });
});
