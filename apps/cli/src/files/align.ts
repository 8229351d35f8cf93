import { alignSessions, type GroupAlignment } from "@rigdeck/formats";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson, printTable, warn } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";

const HEADINGS = ["RIG", "SESSION", "RECORDING", "OFFSET", "DRIFT", "RESIDUAL", "PULSES", "BOUND"];

const signed = (value: number, digits: number) => `${value < 0 ? "" : "+"}${value.toFixed(digits)}`;
const milliseconds = (seconds: number) => `${Number((1000 * seconds).toPrecision(3))} ms`;

function rowOf(alignment: GroupAlignment["alignments"][number], namesReference: boolean): string[] {
  const { rig, sessionId, recording, referenceRecording, residualSeconds, errorSeconds } = alignment;
  const bound = errorSeconds === null ? "unknown" : `±${milliseconds(errorSeconds)}`;
  return [
    rig,
    sessionId,
    namesReference ? `${recording} against ${referenceRecording}` : String(recording),
    `${signed(alignment.offsetSeconds, 6)} s`,
    `${signed(alignment.driftPpm, 3)} ppm`,
    residualSeconds === null ? "-" : milliseconds(residualSeconds),
    alignment.pulses === 0 ? "none" : `${alignment.pulsesMatched} of ${alignment.pulses}`,
    alignment.approximate ? `${bound}, approximate` : bound,
  ];
}

export async function align(paths: string[], flags: { reference?: string; json?: boolean }): Promise<void> {
  const progress = new Progress("Reading pulses");
  const result = await alignSessions(paths, {
    reference: flags.reference,
    signal: interruptSignal(),
    onProgress: (fraction) => progress.update(fraction),
  }).finally(() => progress.clear());
  const { reference, alignments, warnings } = result;
  warnings.forEach(warn);
  if (flags.json) return printJson(result);
  console.log(`Reference: ${reference.rig}, ${printable(reference.path)}`);
  console.log(
    `Offsets place each first sample in seconds since ${reference.startedAt}, on that rig's clock.\n`,
  );
  const namesReference = alignments.some(({ referenceRecording }) => referenceRecording > 1);
  printTable([HEADINGS, ...alignments.map((alignment) => rowOf(alignment, namesReference))]);
  for (const { rig, recording, wander } of alignments) {
    if (!wander) continue;
    console.log(
      `\n${rig}, recording ${recording}: the drift was not steady. Aligned exports follow it, to ±${milliseconds(wander.errorSeconds)}.`,
    );
  }
}
