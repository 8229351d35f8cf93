import { formatCount, messageOf, RigdeckError } from "@rigdeck/protocol";
import { type BoardChoice, connectorFor } from "@rigdeck/rig-agent";
import { loadBitFile, standInBitFile, TransportTrace } from "@rigdeck/smartbox";
import type { BoardFlags } from "../board/board-options.ts";
import { chooseBoard } from "../board/choose-board.ts";
import { UsageError } from "../terminal/failure.ts";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson } from "../terminal/output.ts";
import { checkBoard } from "./board.ts";
import { type Check, type Finding, failed, ok, skipped } from "./check.ts";
import { checkClock, checkNode, isClockSynchronised } from "./computer.ts";
import { checkDisk } from "./disk.ts";
import { checkReportPath, saveReport } from "./report-file.ts";
import { checkLibrary, checkUsb } from "./transports.ts";

interface DoctorFlags extends BoardFlags {
  readonly out: string;
  readonly report?: string;
  readonly json?: boolean;
}

export async function doctor(flags: DoctorFlags) {
  const { board } = await chooseBoard(flags);
  if ((board.emulator?.speed ?? 1) !== 1) {
    throw new UsageError("The doctor times the board against this computer's clock: leave out --speed.");
  }
  if (flags.report) await checkReportPath(flags.report);
  const signal = interruptSignal();
  const trace = new TransportTrace();

  const checks: Check[] = [];
  for await (const check of runChecks(flags.out, board, trace, signal)) {
    if (signal.aborted) throw new RigdeckError("cancelled", "The checks were interrupted.");
    checks.push(check);
    if (!flags.json)
      console.log(`${check.status.padEnd(9)}${check.name.padEnd(12)}${printable(check.detail)}`);
  }

  const failures = checks.filter((check) => check.status === "failed");
  const findings = {
    formatVersion: 1,
    ok: failures.length === 0,
    emulated: board.emulator !== undefined,
    checks,
  };
  if (flags.report) {
    await saveReport(flags.report, findings, trace.lines());
    console.error(`Saved the report as ${flags.report}.`);
  }
  if (flags.json) printJson(findings);
  if (failures.length > 0) {
    const names = failures.map((check) => check.name).join(", ");
    throw new RigdeckError("checks-failed", `${formatCount(failures.length, "check")} failed: ${names}.`);
  }
}

async function* runChecks(
  out: string,
  board: BoardChoice,
  trace: TransportTrace,
  signal: AbortSignal,
): AsyncGenerator<Check> {
  yield { name: "Node", ...checkNode() };
  yield { name: "Clock", ...checkClock(new Date(), await isClockSynchronised()) };
  const { space, speed } = await checkDisk(out, signal);
  yield { name: "Disk space", ...space };
  yield { name: "Disk speed", ...speed };
  yield { name: "Direct USB", ...(await checkUsb()) };
  yield { name: "Library", ...(await checkLibrary(board)) };
  const { finding, bitFile } = await checkBitFile(board);
  yield { name: "Bit file", ...finding };

  try {
    yield* checkBoard(trace.watch(await connectorFor(board)), board, bitFile, signal);
  } catch (error) {
    yield { name: "Board", ...failed(messageOf(error)) };
  }
}

async function checkBitFile(board: BoardChoice): Promise<{ finding: Finding; bitFile?: Uint8Array }> {
  if (board.emulator && !board.bitFile) {
    return { finding: skipped("An emulated board needs none."), bitFile: standInBitFile() };
  }
  try {
    const { path, bytes, header, sha256 } = await loadBitFile(board.bitFile);
    const origin = header ? `${header.part} of ${header.date}` : "no header";
    return {
      finding: ok(`${path}, ${origin}, ${formatCount(bytes.length, "byte")}, SHA-256 ${sha256}`),
      bitFile: bytes,
    };
  } catch (error) {
    return { finding: failed(messageOf(error)) };
  }
}
