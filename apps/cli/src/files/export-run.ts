import { type ExportResult, exportRecording } from "@rigdeck/formats/export";
import { chooseRecordings } from "@rigdeck/formats/reading";
import { formatCount, formatDuration } from "@rigdeck/protocol/format";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson, warn } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";
import { type OptionFlags, toExportOptions } from "./export-options.ts";

const MAX_FILES_LISTED = 6;

export interface ExportFlags extends OptionFlags {
  recording?: number;
  all?: boolean;
  json?: boolean;
}

export async function runExport(path: string, flags: ExportFlags): Promise<void> {
  const options = await toExportOptions(flags);
  const { recordings, notes } = await chooseRecordings(path, { recording: flags.recording, all: flags.all });
  const progress = new Progress("Exporting");
  const startedAtMs = performance.now();
  const result = await exportRecording(flags.all ? [...recordings] : recordings[0]!, {
    ...options,
    signal: interruptSignal(),
    onProgress(fraction) {
      const secondsLeft = ((performance.now() - startedAtMs) / 1000) * (1 / fraction - 1);
      progress.update(fraction, fraction > 0 ? `${formatDuration(Math.ceil(secondsLeft))} left` : "");
    },
  }).finally(() => progress.clear());
  report({ files: result.files, warnings: [...notes, ...result.warnings] }, flags);
}

function report({ files, warnings }: ExportResult, flags: ExportFlags): void {
  for (const warning of warnings) warn(warning);
  if (flags.json) printJson({ files, warnings });
  else if (files.length > MAX_FILES_LISTED)
    console.log(`Wrote ${formatCount(files.length, "file")} in ${printable(flags.out)}`);
  else for (const file of files) console.log(`Wrote ${printable(file)}`);
}
