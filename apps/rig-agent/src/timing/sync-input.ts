import { type Run, signalsOf } from "../board/run.ts";
import { type Clock, every } from "../clock.ts";
import { notice, type Report } from "../reporter.ts";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";

const LOOK_INTERVAL_MS = 100;
const SILENT_SECONDS = 10;

/** Tells when the line that should get sync pulses stands still, while someone can still fix the wire. */
export function watchSyncInput(
  run: Run,
  line: number,
  clock: Clock,
  note: (report: Report) => void,
): () => void {
  const ring = new Ring(run.ring);
  let level: number | undefined;
  let stillLooks = 0;
  const silentLooks = (1000 * SILENT_SECONDS) / LOOK_INTERVAL_MS;
  return every(clock, LOOK_INTERVAL_MS, () => {
    const newest = ring.read(ring.seek(run.number, ring.reachedSample - BLOCK_SAMPLES), 1);
    if (!newest) return;
    const { words, columns } = signalsOf(run, newest.frames).digitalIn;
    const before = level;
    level = (words[columns[0]!]! >> line) & 1;
    if (level !== before) {
      if (stillLooks >= silentLooks)
        note(notice("info", "sync-pulses", `Sync pulses arrive on TTL input ${line}.`));
      stillLooks = 0;
    } else if (++stillLooks === silentLooks) {
      const message = `No sync pulses have come on TTL input ${line} for ${SILENT_SECONDS} s: check the wire, and that the sending rig is in a session.`;
      note(notice("warning", "sync-pulses-missing", message));
    }
  });
}
