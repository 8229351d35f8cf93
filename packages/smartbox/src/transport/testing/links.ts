import { onTestFinished } from "vitest";
import { EmulatedBoard } from "../../emulator/emulated-board.ts";
import { emulateLink } from "../stand-ins/emulate-link.ts";
import { standInBitFile } from "../stand-ins/stand-in-bit-file.ts";

/** An emulated board, reached directly or through one of the real transports. `faults` may be changed later. */
export async function link(kind, options = {}, faults = {}) {
  const emulator = new EmulatedBoard(options);
  const connector = kind === "emulator" ? emulator : await emulateLink(kind, emulator, faults);
  return { emulator, connector, faults };
}

export async function configuredLink(kind, options = {}, faults = {}) {
  const linked = await link(kind, options, faults);
  const transport = await linked.connector.open();
  onTestFinished(() => transport.close());
  await transport.loadDefaultPll();
  await transport.configureFpga(standInBitFile());
  return { ...linked, transport };
}

/** Several emulated boards on one computer. */
export function hub(...serials) {
  const boards = serials.map((serial) => new EmulatedBoard({ serial }));
  return {
    kind: "emulator",
    list: async () => serials,
    open: (serial) => boards[serials.indexOf(serial)].open(),
  };
}
