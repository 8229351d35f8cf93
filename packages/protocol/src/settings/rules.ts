import { formatHertz, formatRate } from "../text/format.ts";
import type { Settings } from "./settings.ts";

const LOCKS: [RegExp, string][] = [
  [/^sampling\./, "the rate and bandwidth are fixed in the files' header"],
  [/^ports\.\w\.cableDelay/, "a change of cable delay can corrupt samples"],
  [/^channels\.[^.]+\.enabled/, "the saved channels are fixed in the files' header"],
  [/^channels\.[^.]+\.custom/, "channel names and order are fixed in the files' header"],
  [/^saving\./, "the files are already open"],
  [/^trigger\./, "its buffer and its files are laid out for the trigger as it was"],
  [/^sync\./, "the saved lines are fixed in the files' header"],
  [/^notes\./, "the notes are fixed in the files' header (add a marker instead)"],
];

/** Why the setting at this dotted path cannot change during a session, or undefined if it can. */
export function lockedDuringSession(path: string): string | undefined {
  return LOCKS.find(([pattern]) => pattern.test(path))?.[1];
}

/** Something that a person should know about a rig as it is now. */
export interface Warning {
  code: string;
  message: string;
}

/** Settings that are allowed, but probably not meant. */
export function settingsWarnings({ sampling, fastSettle, saving }: Settings): Warning[] {
  const warnings: Warning[] = [];
  if (sampling.upperHz > sampling.rateHz / 2) {
    const message = `The upper bandwidth (${formatHertz(sampling.upperHz)}) is above half the sample rate (${formatRate(sampling.rateHz)}), so faster signals will alias: lower it or raise the rate.`;
    warnings.push({ code: "aliasing", message });
  }
  if (fastSettle.mode === "on") {
    warnings.push({
      code: "fast-settle",
      message: "Fast settle is on: all amplifiers are held at baseline.",
    });
  }
  if (saving.temperature && saving.layout !== "traditional") {
    const message = "Temperature is not saved: only the traditional layout has a place for it.";
    warnings.push({ code: "temperature-not-saved", message });
  }
  return warnings;
}
