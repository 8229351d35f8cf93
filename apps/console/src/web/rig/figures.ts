import { formatDuration, formatElapsed, type RigStatus, type SessionProgress } from "@rigdeck/protocol";

/** A session's running time: that of the samples written, never the wall clock's. */
export const runningTime = (session: SessionProgress, { sampleRateHz }: RigStatus) =>
  formatElapsed(session.samples / sampleRateHz);

/** How long the disk lasts for a recording with the present settings. */
export function diskTimeLeft({ disk }: RigStatus): string {
  if (disk.freeBytes === null) return "Unreachable";
  return disk.secondsLeft === null ? "–" : formatDuration(disk.secondsLeft);
}

/** `32`, or `30 of 32` if some are not saved. */
export function savedChannels({ enabledChannels, amplifierChannels }: RigStatus): string {
  return enabledChannels === amplifierChannels
    ? `${enabledChannels}`
    : `${enabledChannels} of ${amplifierChannels}`;
}
