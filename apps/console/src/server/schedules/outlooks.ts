import type { Schedules } from "./schedules.ts";
import { type Outlook, outlookOf } from "./summaries.ts";

/** How long a figure that only drifts, such as the free disk space, may be out of date. */
const KEEP_MS = 30_000;

/**
 * Each rig's outlook, shared by all the pages that poll for it. It is worked out anew when the rig's plan, state or
 * settings change and when its next run starts.
 */
export class Outlooks {
  private readonly kept = new Map<
    string,
    { basis: string; fromUtcMs: number; untilUtcMs: number; outlook: Outlook }
  >();

  constructor(private readonly schedules: Schedules) {
    schedules.on("change", () => this.kept.clear());
  }

  of(rig: string): Outlook {
    const { nowUtcMs } = this.schedules.time;
    const basis = this.basisOf(rig);
    const kept = this.kept.get(rig);
    if (kept?.basis === basis && nowUtcMs >= kept.fromUtcMs && nowUtcMs < kept.untilUtcMs)
      return kept.outlook;
    const outlook = outlookOf(this.schedules, rig);
    // A run that was just saved counts as unconfirmed only after a few seconds.
    const isSettled = outlook.upToDate || !this.schedules.parts.fleet.get(rig).online;
    const untilUtcMs = Math.min(
      nowUtcMs + (isSettled ? KEEP_MS : 1000),
      outlook.next?.startUtcMs ?? Infinity,
    );
    this.kept.set(rig, { basis, fromUtcMs: nowUtcMs, untilUtcMs, outlook });
    return outlook;
  }

  private basisOf(rig: string): string {
    const { fleet, details } = this.schedules.parts;
    const { online, status } = fleet.get(rig);
    const hasDisk = status?.disk.freeBytes !== null;
    const tags = [this.schedules.planFor(rig).tag, status?.planTag, details.lastKnown(rig)?.tag];
    return [online, status?.state.kind, hasDisk, ...tags].join(" ");
  }
}
