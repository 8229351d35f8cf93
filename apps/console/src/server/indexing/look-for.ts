import { access } from "node:fs/promises";
import { RigdeckError } from "@rigdeck/protocol";

/** Time enough for a sleeping disk to spin up. */
const ANSWER_WITHIN_MS = 30_000;

/** Fails as `access` does, or with `no-answer` where a network disk hangs. */
export function lookFor(path: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const late = new RigdeckError(
      "no-answer",
      `The disk of ${path} does not answer: check it and its network.`,
    );
    const timer = setTimeout(reject, ANSWER_WITHIN_MS, late).unref();
    access(path)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
