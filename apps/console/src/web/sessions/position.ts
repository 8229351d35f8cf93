import { formatElapsed, type Position, type Session } from "@rigdeck/protocol";

/** The time into its recording, like `0:01:02.345`. */
export function formatTimeInto(
  { recordings, sampleRateHz }: Session,
  { recording, timestamp }: Position,
): string {
  const samples = timestamp - (recordings[recording]?.firstTimestamp ?? 0);
  const milliseconds = Math.floor((Math.abs(samples) * 1000) / sampleRateHz);
  return `${samples < 0 ? "−" : ""}${formatElapsed(milliseconds / 1000)}.${String(milliseconds % 1000).padStart(3, "0")}`;
}

/** A place for a sentence. The recording is named if there are several. */
export function formatPosition(session: Session, position: Position): string {
  const time = formatTimeInto(session, position);
  return session.recordings.length > 1 ? `${time} of recording ${position.recording + 1}` : time;
}
