import { formatElapsed, type Position, type Session } from "@rigdeck/protocol";

/** A place as the time into its recording, like `0:01:02.345`. The recording is named if there are several. */
export function formatPosition(
  { recordings, sampleRateHz }: Session,
  { recording, timestamp }: Position,
): string {
  const samples = timestamp - (recordings[recording]?.firstTimestamp ?? 0);
  const milliseconds = Math.floor((Math.abs(samples) * 1000) / sampleRateHz);
  const time = `${samples < 0 ? "−" : ""}${formatElapsed(milliseconds / 1000)}.${String(milliseconds % 1000).padStart(3, "0")}`;
  return recordings.length > 1 ? `${time} of recording ${recording + 1}` : time;
}
