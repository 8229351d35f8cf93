import { readFile, stat } from "node:fs/promises";
import { BoardError } from "../board-error.ts";
import { type BitFile, inspectBitFile } from "./bit-file.ts";
import { reasonOf } from "./text.ts";
import {
  type Computer,
  ownFolder,
  resolveGivenFile,
  searchUsualPlaces,
  thisComputer,
} from "./usual-places.ts";

const NAME = "main.bit";

/** A bitstream for the LX45 has about 1.5 MB. */
const MAX_BYTES = 16 * 2 ** 20;

const badBitFile = (message: string, cause?: unknown) => new BoardError("bad-bitstream", message, { cause });

/** Reads and checks the lab's main.bit: the one given, else RIGDECK_BIT_FILE, else the first in the usual places. */
export async function loadBitFile(
  given?: string,
  computer = thisComputer(),
): Promise<BitFile & { path: string }> {
  const path = await findBitFile(given || computer.env.RIGDECK_BIT_FILE, computer);
  const cannotRead = (cause: unknown) => {
    throw badBitFile(`${path} cannot be read (${reasonOf(cause)}): let this user read it.`, cause);
  };
  const { size } = await stat(path).catch(cannotRead);
  if (size > MAX_BYTES) {
    throw badBitFile(`${path} is too large to be a bit file (${size} bytes): point --bit-file at ${NAME}.`);
  }
  return { ...inspectBitFile(await readFile(path).catch(cannotRead), path), path };
}

async function findBitFile(given: string | undefined, computer: Computer) {
  if (given) {
    const { path, found } = await resolveGivenFile(given, NAME, computer);
    if (found) return path;
    throw badBitFile(
      `There is no file ${path}: point --bit-file at the ${NAME} in the SmartBox program's folder.`,
    );
  }
  for await (const path of searchUsualPlaces(NAME, computer)) return path;
  throw badBitFile(
    `${NAME} was not found: copy it from the SmartBox program's folder to ${ownFolder(computer)}, or point --bit-file at it.`,
  );
}
