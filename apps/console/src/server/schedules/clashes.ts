import { clashWith, type Problem } from "./checks.ts";
import { byStart, comingOccurrences, type PlannedRun, runOf, type Schedule, yearAhead } from "./runs.ts";
import type { Schedules } from "./schedules.ts";

/** A run whose id is worked out only when it is needed: a year may hold tens of thousands. */
interface Slot {
  startUtcMs: number;
  endUtcMs: number;
  inQuestion: boolean;
  run(): PlannedRun;
}

function firstClash(slots: Slot[], counts: (slot: Slot) => boolean): Slot | undefined {
  let open: Slot[] = [];
  for (const slot of slots.sort(byStart)) {
    open = open.filter(({ endUtcMs }) => endUtcMs > slot.startUtcMs);
    const other = open.find((each) => (each.inQuestion || slot.inQuestion) && counts(each) && counts(slot));
    if (other) return slot.inQuestion ? other : slot;
    open.push(slot);
  }
  return undefined;
}

/** The first clash on each rig in the year ahead, if this schedule were stored. `only` names the occurrences that matter. */
export function findClashes(schedules: Schedules, changed: Schedule, only?: string[]): Problem[] {
  const { book } = schedules;
  const { nowUtcMs, zone } = schedules.time;
  const span = yearAhead(changed, zone, nowUtcMs);
  const others = book
    .active()
    .filter(({ id, rigs }) => id !== changed.id && rigs.some((rig) => changed.rigs.includes(rig)));
  const coming = [changed, ...others].map((schedule) => ({
    schedule,
    all: comingOccurrences(schedule, zone, span),
  }));
  const underWay = schedules
    .runsBetween(nowUtcMs, nowUtcMs + 1)
    .filter(({ outcome }) => ["coming", "unreported", "recording"].includes(outcome));

  return changed.rigs.flatMap((rig) => {
    const begun = underWay
      .filter((run) => run.rig === rig)
      .map((run) => ({ ...run, inQuestion: false, run: () => run }));
    const planned = coming
      .filter(({ schedule }) => schedule.rigs.includes(rig))
      .flatMap(({ schedule, all }) =>
        all
          .filter(({ skippedRigs }) => !skippedRigs.includes(rig))
          .map((each) => ({
            startUtcMs: each.startUtcMs,
            endUtcMs: each.endUtcMs,
            inQuestion: schedule === changed && (only?.includes(each.occurrence) ?? true),
            run: () => runOf(schedule, each, rig),
          })),
      );
    const counts = (slot: Slot) => slot.startUtcMs <= nowUtcMs || book.withoutPast([slot.run()]).length > 0;
    const other = firstClash([...begun, ...planned], counts);
    return other ? [clashWith(other.run(), rig, zone)] : [];
  });
}
