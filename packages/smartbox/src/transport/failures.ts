// What can go wrong on either route, in the same words for both.
import { BoardError } from "../board-error.ts";

export const unplugged = (serial: string, cause?: unknown) =>
  new BoardError(
    "unplugged",
    `Board ${serial} was unplugged or lost power: check its USB cable and power supply.`,
    { cause },
  );

export const timedOut = (serial: string, cause?: unknown) =>
  new BoardError("timeout", `Board ${serial} did not answer in time: turn it off and on again.`, { cause });

export const busy = (cause?: unknown) =>
  new BoardError(
    "busy",
    "Another program is using the board: close the SmartBox program or stop the other Rigdeck agent.",
    { cause },
  );

export const transferFailed = (serial: string, reason: string, cause?: unknown) =>
  new BoardError(
    "transfer-failed",
    `A USB transfer with board ${serial} failed (${reason}): try another cable, and a port without a hub.`,
    { cause },
  );

export const doneStayedLow = (serial: string) =>
  new BoardError(
    "bad-bitstream",
    `Board ${serial} did not accept the bit file (DONE stayed low): check its power supply, and use the main.bit that came with this SmartBox.`,
  );

export const noBoard = (advice = "check that the SmartBox is switched on and plugged in", cause?: unknown) =>
  new BoardError("no-board", `No board was found: ${advice}.`, { cause });

/** The board with that serial number, in any case and spacing, or else the only one. */
export function pickBoard<Board extends { serial: string }>(boards: Board[], serial?: string): Board {
  const wanted = serial?.trim().toLowerCase();
  const [board, another] = boards.filter((one) => !wanted || one.serial.toLowerCase() === wanted);
  const serials = boards.map((one) => one.serial).join(", ");
  if (another) {
    throw new BoardError(
      "several-boards",
      `Several boards are plugged in (${serials}): choose one with --serial.`,
    );
  }
  if (board) return board;
  if (boards.length === 0) throw noBoard();
  throw new BoardError("no-board", `No board has the serial number ${serial}: this computer has ${serials}.`);
}
