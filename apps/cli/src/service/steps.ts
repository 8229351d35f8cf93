import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";
import { warn } from "../terminal/output.ts";
import type { Step } from "./service.ts";

/** Stopping an agent waits for its files. */
const RUN_WITHIN_MS = 150_000;

const titleOf = (step: Step) =>
  "run" in step
    ? `run ${step.run.join(" ")}`
    : "write" in step
      ? `write ${step.write}`
      : `remove ${step.remove}`;

export function showSteps(steps: Step[]): void {
  for (const step of steps) console.log(`# Would ${titleOf(step)}${"write" in step ? `\n${step.text}` : ""}`);
}

function take(step: Step): void {
  if ("remove" in step) {
    rmSync(step.remove, { force: true });
  } else if ("write" in step) {
    mkdirSync(dirname(step.write), { recursive: true });
    writeFileSync(step.write, step.encoding ? `\uFEFF${step.text}` : step.text, step.encoding);
  } else {
    const [program, ...args] = step.run;
    const { error, status, stderr } = spawnSync(program, args, { encoding: "utf8", timeout: RUN_WITHIN_MS });
    if (error) throw codeOf(error) === "ENOENT" ? new Error(`there is no ${program} here`) : error;
    if (status !== 0) throw new Error(stderr.trim().replace(/\s+/g, " ") || `exit code ${status}`);
  }
}

/** Stops at the first step that must not fail, with `service-failed`. Each step may be taken again. */
export function takeSteps(steps: Step[], howToElevate: string): void {
  for (const step of steps) {
    try {
      take(step);
    } catch (cause) {
      const failure = `Could not ${titleOf(step)} (${messageOf(cause)})`;
      if ("mayFail" in step) warn(`${failure}.`);
      else
        throw new RigdeckError("service-failed", `${failure}: if you have not, ${howToElevate}.`, { cause });
    }
  }
}
