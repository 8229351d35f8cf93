// The outside programs that Rigdeck is measured beside. Their scripts are in peers/, and each prints one JSON value.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { python } from "../support/reference.ts";
import { printFigure } from "./measure.ts";

export const runPeer = (script: string, ...args: string[]) =>
  JSON.parse(
    execFileSync(python, [join(import.meta.dirname, "peers", script), ...args], { encoding: "utf8" }),
  );

/** The peer's name with its version. If it is not installed, says so and gives undefined. */
export function findPeer(name: "SciPy" | "Neo") {
  const module = name.toLowerCase();
  const probe = spawnSync(python, ["-c", `import ${module}; print(${module}.__version__)`], {
    encoding: "utf8",
  });
  if (probe.status === 0) return `${name} ${probe.stdout.trim()}`;
  printFigure(`${name} is not installed for ${python}`, `install python3-${module}, or set RIGDECK_PYTHON`);
  return undefined;
}

/** Prints and gives SciPy's CPU seconds for the three filters on one second of signal. */
export function measureSciPy(): number | undefined {
  const peer = findPeer("SciPy");
  if (!peer) return undefined;
  const seconds = runPeer("sosfilt.py");
  printFigure(`${peer}, sosfilt: the three filters alone`, seconds.toFixed(4));
  return seconds;
}
