import { BoardError } from "../../board-error.ts";
import { type FrontPanel, type Handle, RESULT, XEM6010_LX45_MODEL } from "../library/front-panel.ts";
import type { Connector, Transport } from "../transport.ts";
import type { LinkFaults } from "./link-faults.ts";

const writeText = (into: Uint8Array, text: string) => void new TextEncoder().encodeInto(text, into);

/** The maker's library as it behaves, over emulated boards. Like the real one, it hides failed wire and trigger transfers. */
export function fakeFrontPanel(emulator: Connector, faults: LinkFaults): FrontPanel {
  const objects = new Map<Handle, { serials: string[]; board?: Transport }>();
  let lastHandle = 0n;

  function objectOf(handle: Handle) {
    const object = objects.get(handle);
    if (!object)
      throw new Error("The stand-in library was given a destroyed handle, which would crash the real one.");
    return object;
  }

  function boardOf(handle: Handle) {
    const { board } = objectOf(handle);
    if (!board) throw new Error("The stand-in library was called before a board was open.");
    return board;
  }

  /** Gives the result of some work on the board, or else the library's code for its failure. */
  async function attempt(work: () => Promise<unknown>, failed: number) {
    try {
      return Number((await work()) ?? RESULT.ok);
    } catch (error) {
      if (!(error instanceof BoardError)) throw error;
      if (error.code === "bad-bitstream") return RESULT.doneNotHigh;
      return error.code === "timeout" && failed < 0 ? RESULT.timeout : failed;
    }
  }

  return {
    Construct() {
      objects.set(++lastHandle, { serials: [] });
      return lastHandle;
    },
    async Destruct(handle) {
      await objectOf(handle).board?.close();
      objects.delete(handle);
    },
    async GetDeviceCount(handle) {
      objectOf(handle).serials = await emulator.list();
      return objectOf(handle).serials.length;
    },
    GetDeviceListModel: () => XEM6010_LX45_MODEL + (faults.otherModule ? 1 : 0),
    GetDeviceListSerial: (handle, index, text) => writeText(text, objectOf(handle).serials[index] ?? ""),
    OpenBySerial: (handle, serial) =>
      attempt(async () => {
        if (faults.busy || faults.accessDenied) return RESULT.failed;
        objectOf(handle).board = await emulator.open(serial);
        return RESULT.ok;
      }, RESULT.failed),
    IsHighSpeed: (handle) => Number(boardOf(handle).highSpeed && !faults.fullSpeed),
    IsFrontPanelEnabled: (handle) =>
      attempt(async () => Number(!faults.wrongSignature && (await boardOf(handle).isFrontPanelEnabled())), 0),
    GetDeviceID: (_handle, text) => writeText(text, "Emulated SmartBox"),
    GetDeviceMajorVersion: () => 1,
    GetDeviceMinorVersion: () => 0,
    SetTimeout: () => {},
    LoadDefaultPLLConfiguration: (handle) => attempt(() => boardOf(handle).loadDefaultPll(), RESULT.ok),
    ConfigureFPGAFromMemory: (handle, file) =>
      attempt(
        async () => (faults.doneStaysLow ? RESULT.doneNotHigh : boardOf(handle).configureFpga(file)),
        RESULT.failed,
      ),
    SetWireInValue(handle, address, value, mask) {
      boardOf(handle).setWireIn(address, value, mask);
      return RESULT.ok;
    },
    UpdateWireIns: async (handle) => void (await attempt(() => boardOf(handle).updateWireIns(), RESULT.ok)),
    UpdateWireOuts: async (handle) => void (await attempt(() => boardOf(handle).updateWireOuts(), RESULT.ok)),
    GetWireOutValue: (handle, address) => boardOf(handle).getWireOut(address),
    ActivateTriggerIn: (handle, address, bit) =>
      attempt(() => boardOf(handle).trigger(address, bit), RESULT.ok),
    ReadFromPipeOut: (handle, address, length, into) =>
      attempt(async () => {
        if (faults.wrongSignature) return RESULT.unsupported;
        await boardOf(handle).readPipe(address, into);
        if (faults.read === "short") return length - 2;
        if (faults.read) return faults.read === "timeout" ? RESULT.timeout : RESULT.failed;
        return length;
      }, RESULT.unsupported),
  };
}
