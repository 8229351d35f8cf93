import { BoardError } from "../../board-error.ts";
import { busy, timedOut, transferFailed, unplugged } from "../failures.ts";
import { reasonOf } from "../text.ts";

/** Reads the cause out of the `usb` package's error text. Text that we do not know is shown as it is. */
export function usbFailure(cause: unknown, serial: string, platform: NodeJS.Platform = process.platform) {
  if (cause instanceof BoardError) return cause;
  const reason = reasonOf(cause);
  if (/disconnected|no such device|device not found/i.test(reason)) return unplugged(serial, cause);
  if (/cancelled|timed out/i.test(reason)) return timedOut(serial, cause);
  if (/busy|exclusive access/i.test(reason)) return busy(cause);
  if (/denied/i.test(reason)) {
    // WinUSB lets one program open a device, and tells the next that access is denied.
    if (platform === "win32") return busy(cause);
    const advice =
      platform === "linux"
        ? "install Rigdeck's udev rule, 60-rigdeck.rules, join the group plugdev and plug the board in again"
        : "allow the accessory in the system's privacy settings and plug the board in again";
    return new BoardError("access-denied", `This user may not open the board: ${advice}.`, { cause });
  }
  if (/incompatible driver/i.test(reason)) {
    const advice = "install the driver that came with the SmartBox, or use --transport library";
    return new BoardError("bad-driver", `The board's Windows driver is not WinUSB: ${advice}.`, { cause });
  }
  return transferFailed(serial, reason, cause);
}
