import { messageOf } from "@rigdeck/protocol";
import {
  type Connector,
  type ConnectorChoice,
  chooseConnector,
  EmulatedBoard,
  emulateLink,
  findLibrary,
} from "@rigdeck/smartbox";
import { type Finding, ok, skipped, warning } from "./check.ts";

// Neither of these can fail the doctor: if the route in use is broken, the board's check fails with the reason.

async function boardsOn(connector: Connector) {
  const serials = await connector.list();
  return serials.length === 0 ? "sees no board" : `sees ${serials.join(", ")}`;
}

export async function checkUsb(): Promise<Finding> {
  try {
    return ok(`loads, and ${await boardsOn(await chooseConnector({ transport: "usb" }))}`);
  } catch (error) {
    return warning(messageOf(error));
  }
}

export async function checkLibrary(choice: ConnectorChoice): Promise<Finding> {
  try {
    // The stand-in proves that native calls work here, also where the maker's library is absent.
    await (await emulateLink("library", new EmulatedBoard())).list();
    const library = await findLibrary(choice.library).catch((error: Error) => error);
    if (typeof library === "string") {
      return ok(`${library} loads, and ${await boardsOn(await chooseConnector({ library }))}`);
    }
    if (choice.library || choice.transport === "library") throw library;
    return skipped(`Not needed with direct USB. ${library.message}`);
  } catch (error) {
    return warning(messageOf(error));
  }
}
