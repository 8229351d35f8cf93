import { BoardError } from "../../board-error.ts";
import {
  type Computer,
  ownFolder,
  resolveGivenFile,
  searchUsualPlaces,
  thisComputer,
} from "../usual-places.ts";
import { explainMismatch } from "./library-target.ts";

function libraryName({ platform }: Computer) {
  if (platform === "win32") return "okFrontPanel.dll";
  return platform === "darwin" ? "libokFrontPanel.dylib" : "libokFrontPanel.so";
}

/** The library that was given, else RIGDECK_LIBRARY, else the first in the usual places that fits this Node. */
export async function findLibrary(given?: string, computer = thisComputer()): Promise<string> {
  const name = libraryName(computer);
  const named = given || computer.env.RIGDECK_LIBRARY;
  if (named) {
    const { path, found } = await resolveGivenFile(named, name, computer);
    if (found) return path;
    throw new BoardError("bad-library", `There is no file ${path}: point --library at Opal Kelly's ${name}.`);
  }

  let firstMismatch: string | undefined;
  for await (const path of searchUsualPlaces(name, computer)) {
    // A file that cannot be read is chosen all the same, so that loading it tells the user why.
    const mismatch = await explainMismatch(path, computer).catch(() => undefined);
    if (!mismatch) return path;
    firstMismatch ??= mismatch;
  }
  throw new BoardError(
    "bad-library",
    firstMismatch ?? `${name} was not found: copy it to ${ownFolder(computer)}, or point --library at it.`,
  );
}
