import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const root = resolve(import.meta.dirname, "../..");
const referenceDir = resolve(root, process.env.RIGDECK_REFERENCE_DIR ?? "../shared");

/** Whether the conformance vectors and the corpus of real recordings are on this computer. */
export const hasReference = existsSync(join(referenceDir, "vectors"));

export const referencePath = (...parts: string[]) => join(referenceDir, ...parts);

export const referenceJson = (...parts: string[]) =>
  JSON.parse(readFileSync(referencePath(...parts), "utf8"));

/** The Python that holds the outside readers: Debian's packages install for the system's own. */
export const python = process.env.RIGDECK_PYTHON ?? "/usr/bin/python3";

let readersFound: boolean | undefined;

/** Whether Neo, h5py and SciPy, the readers that we did not write, can be run. */
export function hasOutsideReaders() {
  const probe =
    "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ['neo', 'h5py', 'scipy'])))";
  readersFound ??= spawnSync(python, ["-c", probe]).status === 0;
  return readersFound;
}
