import {
  codeOf,
  formatCount,
  formatHertz,
  type Impedance,
  isoWithOffset,
  messageOf,
  RigdeckError,
} from "@rigdeck/protocol";
import { needUsableImpedanceFrequency } from "../board/board-setup.ts";
import { notice } from "../reporter.ts";
import { needRest } from "./phase.ts";
import type { Rig } from "./rig.ts";

interface TestOrder {
  /** Default: all amplifier channels. */
  channels?: string[];
  subject?: string;
}

async function measure(rig: Rig, { channels, subject = "" }: TestOrder): Promise<Impedance[]> {
  const { book, clock } = rig.parts;
  try {
    const measured = await rig.board.measureImpedance(book.settings.impedance.frequencyHz, channels);
    const measuredAt = isoWithOffset(clock.utcMs());
    const impedances = measured.map((impedance) => ({ ...impedance, measuredAt }));
    await rig.act(() => book.noteImpedances(impedances));
    const message = `Measured ${formatCount(impedances.length, "electrode")} at ${formatHertz(impedances[0]?.frequencyHz ?? 0)}.`;
    rig.note({ level: "info", message, body: { kind: "impedance-measured", impedances, subject } });
    return impedances;
  } catch (error) {
    const cancelled = codeOf(error) === "cancelled";
    rig.note(
      notice(
        cancelled ? "info" : "warning",
        cancelled ? "impedance-cancelled" : "impedance-failed",
        messageOf(error),
      ),
    );
    throw error;
  } finally {
    await rig
      .act(async () => (rig.phase.kind === "measuring-impedance" ? rig.rest() : undefined))
      .catch(() => {});
  }
}

/** Begins the test, or refuses with the reason. `results` settles when the rig is back at rest. */
export function startImpedanceTest(rig: Rig, order: TestOrder): Promise<{ results: Promise<Impedance[]> }> {
  return rig.act(async () => {
    needRest(rig.phase, "measure impedances");
    needUsableImpedanceFrequency(rig.settings);
    const present = rig.board
      .setup!.channels.filter(({ type }) => type === "amplifier")
      .map(({ name }) => name);
    if (present.length === 0)
      throw new RigdeckError(
        "no-channel",
        "There are no electrodes to measure: connect a headstage and rescan.",
      );
    const absent = order.channels?.find((name) => !present.includes(name));
    if (absent)
      throw new RigdeckError(
        "bad-value",
        `This rig has no amplifier channel ${absent}; it has ${present[0]} to ${present.at(-1)}.`,
      );

    await rig.board.stop();
    rig.enter({ kind: "measuring-impedance", fractionDone: 0 });
    const results = measure(rig, order);
    results.catch(() => {}); // It is on record as an event, whether or not the caller waits.
    return { results };
  });
}
