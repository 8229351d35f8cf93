import { findLibrary } from "./library/find-library.ts";
import { loadLibraryConnector } from "./library/load-library.ts";
import type { Connector } from "./transport.ts";
import { loadUsbConnector } from "./usb/usb-connector.ts";
import { type Computer, thisComputer } from "./usual-places.ts";

export interface ConnectorChoice {
  readonly transport?: "usb" | "library";
  /** The path of the maker's library or of its folder. Giving one chooses the library, unless `transport` says otherwise. */
  readonly library?: string;
}

/**
 * The way to real boards. Windows takes the maker's library if it finds one that fits, since that is the route
 * that labs already run; all else takes direct USB. Only the chosen route's native package is loaded.
 */
export async function chooseConnector(
  choice: ConnectorChoice = {},
  computer = thisComputer(),
): Promise<Connector> {
  const library = await chooseLibrary(choice, computer);
  return library ? loadLibraryConnector(library, computer) : loadUsbConnector();
}

async function chooseLibrary({ transport, library }: ConnectorChoice, computer: Computer) {
  if (transport === "usb") return undefined;
  if (transport === "library" || library || computer.env.RIGDECK_LIBRARY)
    return findLibrary(library, computer);
  return computer.platform === "win32" ? findLibrary(undefined, computer).catch(() => undefined) : undefined;
}
