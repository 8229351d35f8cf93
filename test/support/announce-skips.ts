import { hasOutsideReaders, hasReference } from "./reference.ts";

/** Says once what this computer lacks. With RIGDECK_REQUIRE_ALL set, as in CI, a lack fails the run. */
export default function announceSkips() {
  const lacking = [
    !hasReference && "conformance tests (no reference data: set RIGDECK_REFERENCE_DIR)",
    !hasOutsideReaders() && "outside readers (no Python with Neo, h5py and SciPy: set RIGDECK_PYTHON)",
  ].filter(Boolean);
  if (lacking.length === 0) return;
  if (process.env.RIGDECK_REQUIRE_ALL) throw new Error(`Cannot run ${lacking.join(" or ")}.`);
  console.warn(`Skipping ${lacking.join(" and ")}.`);
}
