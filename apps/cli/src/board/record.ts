import {
  check,
  DurationSeconds,
  formatBytes,
  formatCount,
  formatDuration,
  formatElapsed,
  formatRate,
  parseDuration,
  RigdeckError,
  type Session,
  SessionLabels,
  sessionOf,
} from "@rigdeck/protocol";
import { recordSession } from "@rigdeck/rig-agent";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";
import type { BoardFlags, SettingsFlags } from "./board-options.ts";
import { chooseBoard } from "./choose-board.ts";
import { chooseSettings } from "./choose-settings.ts";
import { farCutoffs } from "./far-cutoffs.ts";
import { userName } from "./user.ts";
import { troubleShower } from "./watch-job.ts";

interface RecordFlags extends BoardFlags, SettingsFlags, Partial<SessionLabels> {
  out: string;
  duration: string;
  armed?: boolean;
  buffer?: number;
  json?: boolean;
}

function summary({ samples, sampleRateHz, amplifierChannels, recordings, emulated }: Session): string {
  const files = recordings.flatMap((recording) => recording.files);
  const size = formatBytes(files.reduce((sum, file) => sum + file.bytes, 0));
  const what = `${formatDuration(samples / sampleRateHz)} of ${formatCount(amplifierChannels, "channel")} at ${formatRate(sampleRateHz)}`;
  return `Recorded ${what}${emulated ? " from an emulated board" : ""}: ${formatCount(files.length, "file")}, ${size}.`;
}

export async function record(flags: RecordFlags): Promise<void> {
  const durationSeconds = check(DurationSeconds, parseDuration(flags.duration), "--duration");
  const { board, rateHz } = await chooseBoard(flags);
  const settings = await chooseSettings(flags, rateHz);
  const progress = new Progress("Recording");
  const trouble = troubleShower(progress);
  const { session, folder } = await recordSession({
    ...check(SessionLabels, flags),
    sessionsFolder: flags.out,
    durationSeconds,
    armed: flags.armed ?? false,
    bufferSeconds: flags.buffer,
    by: userName(),
    board,
    settings: {
      ...settings,
      saving: { ...settings.saving, baseName: settings.saving?.baseName ?? "smartbox" },
    },
    signal: interruptSignal(),
    onEvent: trouble.event,
    onStatus({ state, sampleRateHz, warnings }) {
      const written = sessionOf(state);
      if (!written) return;
      trouble.warnings(warnings);
      trouble.warnings(farCutoffs(settings, sampleRateHz).map((message) => ({ code: message, message })));
      const seconds = written.samples / sampleRateHz;
      progress.update(seconds / durationSeconds, `${formatElapsed(seconds)}, ${formatBytes(written.bytes)}`);
    },
  }).finally(() => progress.clear());

  if (flags.json) printJson({ ...session, path: folder });
  else console.log(`${summary(session)}\n${printable(folder)}`);
  if (session.status !== "complete")
    throw new RigdeckError(
      session.status,
      `The session is ${session.status === "failed" ? "cut short" : session.status}. ${session.endReason}`,
    );
}
