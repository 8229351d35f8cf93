/// <reference types="w3c-web-usb" />
import { BoardError } from "../../board-error.ts";
import { hex } from "../addresses.ts";
import { noBoard, pickBoard } from "../failures.ts";
import { reasonOf } from "../text.ts";
import type { Connector } from "../transport.ts";
import type { UsbDevice } from "./device.ts";
import { OPAL_KELLY_VENDOR_ID, XEM6010_LX45_PRODUCT_ID } from "./protocol.ts";
import { usbFailure } from "./usb-failure.ts";
import { UsbTransport } from "./usb-transport.ts";

const UNKNOWN_SERIAL = "unknown";

/** Direct USB on this computer's buses. */
export async function loadUsbConnector() {
  const { usb } = await import("usb").catch((cause: unknown) => {
    const message = `The usb package cannot be loaded (${reasonOf(cause)}): install Rigdeck again on this computer, or use --transport library.`;
    throw new BoardError("bad-driver", message, { cause });
  });
  return usbConnector(() => usb.getDevices());
}

/** Asks for the devices anew on every call: the package's hot-plug events fail where there is no USB bus. */
export function usbConnector(getDevices: () => Promise<UsbDevice[]>): Connector {
  return {
    kind: "usb",

    async list() {
      const devices = await getDevices().catch(() => []);
      return identifyBoards(devices).map((board) => board.serial);
    },

    async open(serial) {
      const devices = await getDevices().catch((cause: unknown) => {
        throw noBoard(
          `this computer's USB cannot be searched (${reasonOf(cause)}), so check that it has a USB bus`,
          cause,
        );
      });
      const boards = identifyBoards(devices);
      if (boards.length === 0) refuseOtherModule(devices);
      // A board that will not tell its serial number may be the wanted one: say why it will not.
      const hidden = boards.find((board) => board.failure);
      try {
        const board = pickBoard(boards, serial);
        return await UsbTransport.open(board.device, board.serial);
      } catch (error) {
        throw hidden && error instanceof BoardError && error.code === "no-board" ? hidden.failure : error;
      }
    },
  };
}

function identifyBoards(devices: UsbDevice[]) {
  return devices
    .filter(
      (device) => device.vendorId === OPAL_KELLY_VENDOR_ID && device.productId === XEM6010_LX45_PRODUCT_ID,
    )
    .map((device) => {
      try {
        return { device, serial: device.serialNumber ?? UNKNOWN_SERIAL };
      } catch (error) {
        return { device, serial: UNKNOWN_SERIAL, failure: usbFailure(error, UNKNOWN_SERIAL) };
      }
    });
}

function refuseOtherModule(devices: UsbDevice[]) {
  const other = devices.find((device) => device.vendorId === OPAL_KELLY_VENDOR_ID);
  if (!other) return;
  throw new BoardError(
    "wrong-board",
    `The Opal Kelly module on USB has product id ${hex(other.productId, 4)}, not the SmartBox's ${hex(XEM6010_LX45_PRODUCT_ID, 4)} (XEM6010-LX45): plug in the SmartBox.`,
  );
}
