import { stat } from "node:fs/promises";
import { join } from "node:path";
import { fileError, systemCode } from "../format-error.ts";
import {
  type DataFile,
  dataFiles,
  type FolderLayout,
  MANUAL_ADC_FILE,
  TIME_FILE,
} from "../header/data-files.ts";
import type { StoredHeader } from "./header-reader.ts";

export interface SizedFile {
  readonly path: string;
  readonly bytes: number;
}

export interface FoundFile extends DataFile, SizedFile {
  /** Where `channels` start in a row of `width` values. */
  readonly firstColumn: number;
  /** Whether the values had 32768 taken off. */
  readonly signed: boolean;
}

export interface FolderContents {
  readonly layout: FolderLayout;
  readonly time: SizedFile | undefined;
  readonly found: readonly FoundFile[];
  /** The names of the files that the header calls for and the folder lacks. */
  readonly missing: readonly string[];
}

/** Looks, among the `names` in a folder, for the `.dat` files that a header calls for. Nothing else counts. */
export async function findFolderContents(
  folder: string,
  names: readonly string[],
  stored: StoredHeader,
): Promise<FolderContents | undefined> {
  // Copying between systems can change the case of names.
  const spelling = new Map(names.map((name) => [name.toLowerCase(), name]));
  const locate = async (name: string): Promise<SizedFile | undefined> => {
    const actual = spelling.get(name.toLowerCase());
    return actual === undefined ? undefined : measure(join(folder, actual));
  };
  const locateAll = (layout: FolderLayout) =>
    Promise.all(
      dataFiles(stored.channels, layout).map(async (file) => {
        const manualSpelling = layout === "per-signal" && file.type === "adc";
        const sized =
          (await locate(file.name)) ?? (manualSpelling ? await locate(MANUAL_ADC_FILE) : undefined);
        return { file, sized };
      }),
    );

  const time = await locate(TIME_FILE);
  const [perSignal, perChannel] = [await locateAll("per-signal"), await locateAll("per-channel")];
  const isPerChannel = !perSignal.some(({ sized }) => sized) && perChannel.some(({ sized }) => sized);
  const wanted = isPerChannel ? perChannel : perSignal;
  if (!time && !wanted.some(({ sized }) => sized)) return undefined;

  const present = wanted.flatMap(({ file, sized }) =>
    sized ? [{ ...file, ...sized, firstColumn: 0, signed: file.type === "amplifier" }] : [],
  );
  const found = isPerChannel ? present : withAuxAmongAmplifiers(present, stored, time);
  const covered = new Set(found.map((file) => file.name));
  const missing = wanted.map(({ file }) => file.name).filter((name) => !covered.has(name));
  return { layout: isPerChannel ? "per-channel" : "per-signal", time, found, missing };
}

async function measure(path: string): Promise<SizedFile | undefined> {
  try {
    const status = await stat(path);
    return status.isFile() ? { path, bytes: status.size } : undefined;
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw fileError("read", path, error);
  }
}

/** RHX can put the aux inputs after the amplifiers in each row of `amplifier.dat`. Only that file's size shows it. */
function withAuxAmongAmplifiers(
  files: FoundFile[],
  stored: StoredHeader,
  time: SizedFile | undefined,
): FoundFile[] {
  const amplifier = files.find((file) => file.type === "amplifier");
  const aux = dataFiles(stored.channels, "per-signal").find((file) => file.type === "aux");
  if (stored.header.version.major < 3 || !amplifier || !aux || files.some((file) => file.type === "aux"))
    return files;
  const width = amplifier.width + aux.width;
  const holdsWholeBlocks = (columns: number) => amplifier.bytes % (2 * columns * stored.shape.samples) === 0;
  const combined = time?.bytes
    ? amplifier.bytes / 2 / (time.bytes / 4) > width - aux.width / 2
    : holdsWholeBlocks(width) && !holdsWholeBlocks(amplifier.width);
  if (!combined) return files;
  const shared = { path: amplifier.path, bytes: amplifier.bytes, width, signed: true };
  const others = files.filter((file) => file !== amplifier);
  return [{ ...amplifier, ...shared }, { ...aux, ...shared, firstColumn: amplifier.width }, ...others];
}
