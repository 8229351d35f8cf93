import { formatCount, messageOf, RigdeckError } from "@rigdeck/protocol";
import {
  type ConnectorChoice,
  chooseConnector,
  EmulatedBoard,
  emulatedHeadstages,
  emulateLink,
  loadBitFile,
  standInBitFile,
  TransportTrace,
} from "@rigdeck/smartbox";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson } from "../terminal/output.ts";
import { checkBoard } from "./board.ts";
import { type Check, type Finding, failed, ok, skipped } from "./check.ts";
import { checkClock, checkNode, isClockSynchronised } from "./computer.ts";
import { checkDisk } from "./disk.ts";
import { checkReportPath, saveReport } from "./report-file.ts";
import { checkLibrary, checkUsb } from "./transports.ts";

interface DoctorOptions extends ConnectorChoice {
  readonly out: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly emulate?: number;
  readonly serial?: string;
  readonly bitFile?: string;
}

export async function doctor(options: DoctorOptions) {
  const emulated = options.emulate !== undefined;
  const emulator = emulated
    ? new EmulatedBoard({ headstages: emulatedHeadstages(options.emulate) })
    : undefined;
  if (options.report) await checkReportPath(options.report);
  const signal = interruptSignal();
  const trace = new TransportTrace();

  const checks: Check[] = [];
  for await (const check of runChecks(options, emulator, trace, signal)) {
    if (signal.aborted) throw new RigdeckError("cancelled", "The checks were interrupted.");
    checks.push(check);
    if (!options.json)
      console.log(`${check.status.padEnd(9)}${check.name.padEnd(12)}${printable(check.detail)}`);
  }

  const failures = checks.filter((check) => check.status === "failed");
  const findings = { formatVersion: 1, ok: failures.length === 0, emulated, checks };
  if (options.report) {
    await saveReport(options.report, findings, trace.lines());
    console.error(`Saved the report as ${options.report}.`);
  }
  if (options.json) printJson(findings);
  if (failures.length > 0) {
    const names = failures.map((check) => check.name).join(", ");
    throw new RigdeckError("checks-failed", `${formatCount(failures.length, "check")} failed: ${names}.`);
  }
}

async function* runChecks(
  options: DoctorOptions,
  emulator: EmulatedBoard | undefined,
  trace: TransportTrace,
  signal: AbortSignal,
): AsyncGenerator<Check> {
  yield { name: "Node", ...checkNode() };
  yield { name: "Clock", ...checkClock(new Date(), await isClockSynchronised()) };
  const { space, speed } = await checkDisk(options.out, signal);
  yield { name: "Disk space", ...space };
  yield { name: "Disk speed", ...speed };
  yield { name: "Direct USB", ...(await checkUsb()) };
  yield { name: "Library", ...(await checkLibrary(options)) };
  const { finding, bitFile } = await checkBitFile(options);
  yield { name: "Bit file", ...finding };

  try {
    const connector = emulator
      ? options.transport
        ? await emulateLink(options.transport, emulator)
        : emulator
      : await chooseConnector(options);
    yield* checkBoard(
      { connector: trace.watch(connector), serial: options.serial, bitFile, emulated: !!emulator },
      signal,
    );
  } catch (error) {
    yield { name: "Board", ...failed(messageOf(error)) };
  }
}

async function checkBitFile(options: DoctorOptions): Promise<{ finding: Finding; bitFile?: Uint8Array }> {
  if (options.emulate !== undefined && !options.bitFile) {
    return { finding: skipped("An emulated board needs none."), bitFile: standInBitFile() };
  }
  try {
    const { path, bytes, header, sha256 } = await loadBitFile(options.bitFile);
    const origin = header ? `${header.part} of ${header.date}` : "no header";
    return {
      finding: ok(`${path}, ${origin}, ${formatCount(bytes.length, "byte")}, SHA-256 ${sha256}`),
      bitFile: bytes,
    };
  } catch (error) {
    return { finding: failed(messageOf(error)) };
  }
}
