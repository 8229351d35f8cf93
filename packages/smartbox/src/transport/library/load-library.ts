import { BoardError } from "../../board-error.ts";
import { reasonOf } from "../text.ts";
import { bindFrontPanel, CALLING_CONVENTION } from "./front-panel.ts";
import { libraryConnector } from "./library-connector.ts";
import { explainMismatch, type Target } from "./library-target.ts";

const badLibrary = (message: string, cause?: unknown) => new BoardError("bad-library", message, { cause });

export async function importKoffi() {
  try {
    return (await import("koffi")).default;
  } catch (cause) {
    const advice = "install Rigdeck again on this computer, or use --transport usb";
    throw badLibrary(`The koffi package cannot be loaded (${reasonOf(cause)}): ${advice}.`, cause);
  }
}

/** Loads the maker's library from an absolute path. */
export async function loadLibraryConnector(path: string, host: Target) {
  const koffi = await importKoffi();
  const cannotLoad = (cause: unknown) => {
    const advice =
      host.platform === "win32"
        ? "install Microsoft's Visual C++ 2010 runtime"
        : "install what it depends on";
    return badLibrary(
      `${path} cannot be loaded (${reasonOf(cause)}): ${advice}, or use --transport usb.`,
      cause,
    );
  };
  const mismatch = await explainMismatch(path, host).catch((cause: unknown) => {
    throw badLibrary(`${path} cannot be read (${reasonOf(cause)}): let this user read it.`, cause);
  });
  if (mismatch) throw badLibrary(mismatch);

  let library: ReturnType<typeof koffi.load>;
  try {
    library = koffi.load(path);
  } catch (cause) {
    throw cannotLoad(cause);
  }
  const frontPanel = bindFrontPanel((name, [result, ...parameters]) => {
    const symbol = `okFrontPanel_${name}`;
    try {
      return library.func(CALLING_CONVENTION, symbol, result, parameters);
    } catch (cause) {
      throw badLibrary(
        `${path} has no function ${symbol}: point --library at Opal Kelly's okFrontPanel library.`,
        cause,
      );
    }
  });
  return libraryConnector(frontPanel);
}
