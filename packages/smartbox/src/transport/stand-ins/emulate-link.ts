import { libraryConnector } from "../library/library-connector.ts";
import type { Connector } from "../transport.ts";
import { usbConnector } from "../usb/usb-connector.ts";
import { fakeFrontPanel } from "./fake-front-panel.ts";
import { FakeUsbDevice } from "./fake-usb-device.ts";
import type { LinkFaults } from "./link-faults.ts";
import { throughKoffi } from "./through-koffi.ts";

/**
 * Reaches an emulator's boards through a real transport: direct USB on a fake device, or the library
 * transport on a stand-in library. Configure them with `standInBitFile()`.
 */
export async function emulateLink(
  transport: "usb" | "library",
  emulator: Connector,
  faults: LinkFaults = {},
): Promise<Connector> {
  if (transport === "library") return libraryConnector(await throughKoffi(fakeFrontPanel(emulator, faults)));
  return usbConnector(async () => {
    const serials = await emulator.list();
    return serials.map((serial) => new FakeUsbDevice(emulator, serial, faults));
  });
}
