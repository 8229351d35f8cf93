import { BoardError } from "../board-error.ts";
import type { TransportKind } from "../transport/transport.ts";
import { RHYTHM_BOARD_ID } from "./endpoints.ts";
import type { Rhythm } from "./rhythm.ts";

export interface BoardInfo {
  id: number;
  version: number;
  /** What the board's four mode pins say; it goes into file headers. */
  mode: number;
  serial: string;
  transport: TransportKind;
}

/** Loads the firmware, which starts with every wire at 0 and so every output low, and checks whose it is. */
export async function loadFirmware(
  rhythm: Rhythm,
  bitFile?: Uint8Array,
  allowBoardId?: number,
): Promise<BoardInfo> {
  const { transport } = rhythm;
  if (!bitFile && transport.kind !== "emulator") {
    throw new BoardError(
      "bad-bitstream",
      "A real board needs its firmware; give the main.bit that came with it.",
    );
  }
  await transport.loadDefaultPll();
  await transport.configureFpga(bitFile ?? new Uint8Array(0));
  if (!(await transport.isFrontPanelEnabled())) {
    throw new BoardError(
      "bad-bitstream",
      "The board does not answer with this firmware; use the main.bit that came with it.",
    );
  }
  const { id, version, mode } = await rhythm.poll();
  if (id !== RHYTHM_BOARD_ID && id !== allowBoardId) {
    throw new BoardError(
      "wrong-board",
      `The board's firmware has the id ${id}, not ${RHYTHM_BOARD_ID}; use the main.bit that came with the SmartBox, or allow that id.`,
    );
  }
  await rhythm.reset();
  return { id, version, mode, serial: transport.serial, transport: transport.kind };
}
