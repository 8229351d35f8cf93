import { BoardError } from "../board-error.ts";
import { CHIPS } from "../driver/chips.ts";
import { LINES } from "../driver/endpoints.ts";
import type { EmulatedHeadstage } from "./options.ts";

/** Headstages that add up to `channelCount`, the largest first, with one port each while ports last. */
export function emulatedHeadstages(channelCount: number): EmulatedHeadstage[] {
  if (!(channelCount >= 0 && channelCount <= 256 && channelCount % 16 === 0)) {
    throw new BoardError(
      "bad-value",
      `Cannot emulate ${channelCount} channels: choose a multiple of 16 from 0 to 256.`,
    );
  }
  const headstages: EmulatedHeadstage[] = [];
  let left = channelCount;
  for (const chip of ["RHD2164", "RHD2132", "RHD2216"] as const) {
    for (; left >= CHIPS[chip].amplifiers; left -= CHIPS[chip].amplifiers) {
      headstages.push({ line: LINES[2 * headstages.length] ?? "D2", chip });
    }
  }
  return headstages;
}
