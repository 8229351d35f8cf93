import { BoardError } from "../../board-error.ts";
import { busy, noBoard, pickBoard } from "../failures.ts";
import type { Connector } from "../transport.ts";
import { type FrontPanel, type Handle, RESULT, XEM6010_LX45_MODEL } from "./front-panel.ts";
import { LibraryTransport, readText } from "./library-transport.ts";

const TIMEOUT_MS = 3000;

const isBoard = (module: { model: number }) => module.model === XEM6010_LX45_MODEL;

export function libraryConnector(library: FrontPanel): Connector {
  async function listModules(handle: Handle) {
    return Array.from({ length: await library.GetDeviceCount(handle) }, (_, index) => ({
      model: library.GetDeviceListModel(handle, index),
      serial: readText((text) => library.GetDeviceListSerial(handle, index, text)),
    }));
  }

  async function findSerial(handle: Handle, wanted?: string) {
    const modules = await listModules(handle);
    const boards = modules.filter(isBoard);
    if (boards.length > 0) return pickBoard(boards, wanted).serial;
    if (!modules[0]) {
      throw noBoard(
        "check that the SmartBox is switched on and plugged in, and that no other program is using it",
      );
    }
    throw new BoardError(
      "wrong-board",
      `The Opal Kelly module on USB is model ${modules[0].model}, not the SmartBox's ${XEM6010_LX45_MODEL} (XEM6010-LX45): plug in the SmartBox.`,
    );
  }

  return {
    kind: "library",

    async list() {
      const handle = library.Construct();
      try {
        return (await listModules(handle)).filter(isBoard).map((board) => board.serial);
      } finally {
        await library.Destruct(handle);
      }
    },

    async open(wanted) {
      const handle = library.Construct();
      try {
        const serial = await findSerial(handle, wanted);
        // The library gives one code for absent and busy, and this board has just been listed.
        if ((await library.OpenBySerial(handle, serial)) !== RESULT.ok) throw busy();
        library.SetTimeout(handle, TIMEOUT_MS);
        return new LibraryTransport(library, handle, serial);
      } catch (error) {
        await library.Destruct(handle);
        throw error;
      }
    },
  };
}
