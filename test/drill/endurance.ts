import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { temporaryFolder } from "../support/lab-process.ts";
import { spawnRigdeck } from "../support/rigdeck.ts";
import type { Session } from "./checker/evidence.ts";
import { checkCoverage, checkFile } from "./checker/samples.ts";

export const RATE_HZ = 30_000;

/** Checks and deletes each file of a session as it closes, until `isOver`. Gives the session and what is wrong with it. */
export async function followSession(
  folderOf: () => string | undefined,
  seconds: number,
  isOver: () => boolean,
) {
  const breaches: string[] = [];
  const checked = new Set<string>();
  let session: Session | undefined;
  for (let lastRound = false; !lastRound; await sleep(200)) {
    lastRound = isOver() || (session !== undefined && session.status !== "recording");
    const folder = folderOf();
    if (!folder || !existsSync(join(folder, "session.json"))) continue;
    session = JSON.parse(readFileSync(join(folder, "session.json"), "utf8")) as Session;
    for (const file of session.recordings.flatMap(({ files }) => files)) {
      if (file.sha256 === null || checked.has(file.path)) continue;
      checked.add(file.path);
      breaches.push(...checkFile(folder, file));
      rmSync(join(folder, file.path));
    }
  }
  if (!session) return { files: 0, samples: 0, breaches: ["no session began"] };
  breaches.push(...checkCoverage(session));
  if (session.status !== "complete") breaches.push(`it is ${session.status}: ${session.endReason}`);
  if (session.samples !== seconds * RATE_HZ) breaches.push(`it has ${session.samples} samples`);
  return { files: checked.size, samples: session.samples, breaches };
}

/** One session of 16 channels through `rigdeck record`, as fast as the computer allows. */
export async function recordFast(seconds: number, flags: string[] = []) {
  const { folder, remove } = temporaryFolder();
  const { child, ended } = spawnRigdeck([
    ...["record", "--out", folder, "--duration", `${seconds}s`, "--rate", `${RATE_HZ}`],
    ...["--emulate", "16", "--signal", "counter", "--speed", "1000", ...flags],
  ]);
  try {
    const sessionFolder = () => readdirSync(folder).map((name) => join(folder, name))[0];
    return await followSession(sessionFolder, seconds, () => child.exitCode !== null);
  } finally {
    child.kill();
    await ended;
    remove();
  }
}

/** A session with the wrap of the sample counter in its middle. */
export const recordAcross = (wrap: number, seconds = 180) =>
  recordFast(seconds, ["--fault", `counter-start:sample=${wrap - (seconds / 2) * RATE_HZ}`]);
