import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { engines } from "../../../../package.json";
import { type Finding, failed, ok, warning } from "./check.ts";

/** Rigdeck is younger than this, so an earlier date means a clock that was never set. */
const EARLIEST_DATE = new Date("2026-01-01");
const TIME_SERVICE_TIMEOUT_MS = 3000;

/** How each system tells whether it keeps its clock synchronised. macOS tells only its administrator. */
const TIME_SERVICES: Partial<Record<NodeJS.Platform, { command: string; args: string[]; off: RegExp }>> = {
  linux: { command: "timedatectl", args: ["show", "--property=NTPSynchronized", "--value"], off: /^no/ },
  win32: { command: "w32tm", args: ["/query", "/status"], off: /CMOS|Free-running/i },
};

export function checkNode(version = process.versions.node): Finding {
  const oldest = engines.node.replace(">=", "");
  if (version.localeCompare(oldest, "en", { numeric: true }) < 0) {
    return failed(`Node ${version} is too old: install ${oldest} or later.`);
  }
  return ok(`${version} on ${process.platform} ${process.arch}`);
}

export function checkClock(now: Date, synchronised: boolean | undefined): Finding {
  const time = `${now.toISOString().slice(0, 19)}Z, time zone ${Intl.DateTimeFormat().resolvedOptions().timeZone}`;
  if (now < EARLIEST_DATE)
    return failed(`The clock says ${time}: set it, or schedules and file names will be wrong.`);
  if (synchronised) return ok(`${time}, synchronised`);
  const doubt = synchronised === false ? "is not synchronised" : "may not be synchronised";
  return warning(`The clock (${time}) ${doubt}: make sure that network time is on, so that all rigs agree.`);
}

/** Undefined where the system cannot be asked. */
export async function isClockSynchronised() {
  const service = TIME_SERVICES[process.platform];
  if (!service) return undefined;
  const options = { timeout: TIME_SERVICE_TIMEOUT_MS, windowsHide: true };
  const answer = await promisify(execFile)(service.command, service.args, options).catch(() => undefined);
  return answer && !service.off.test(answer.stdout);
}
