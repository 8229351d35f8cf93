import { messageOf, type Outputs, RigdeckError, type Settings, type Warning } from "@rigdeck/protocol";
import type { Clock } from "../clock.ts";
import { sendPulses } from "./pulse-train.ts";

/** The board gives these lines to the comparators all together. */
const COMPARATOR_LINES = 8;

/** Refuses, with `bad-value`, whatever else would drive the line that the settings keep for sync pulses. */
export function needFreeSyncLine({ sync: { sendLine } }: Settings, outputs: Outputs): void {
  if (sendLine === null) return;
  const clash = [
    outputs.highLines.includes(sendLine) && "be set by hand: use another line",
    outputs.comparators.length > 0 &&
      sendLine < COMPARATOR_LINES &&
      "go to the comparators, which take outputs 0 to 7 together: send on 8 to 15",
  ].find(Boolean);
  if (clash) {
    throw new RigdeckError("bad-value", `TTL output ${sendLine} cannot both send sync pulses and ${clash}.`);
  }
}

/** The state of the sync line. `apply` brings the board up to date with `highLines`. */
export class SyncOutput {
  private state: { line: number; high: boolean; refusal?: string; cancel(): void } | "silenced" | "resting" =
    "resting";

  constructor(
    private readonly clock: Clock,
    private readonly apply: () => Promise<unknown>,
  ) {}

  get highLines(): number[] {
    return typeof this.state === "object" && this.state.high ? [this.state.line] : [];
  }

  get shown(): Pick<Outputs, "syncLine"> {
    if (this.state === "resting") return {};
    return { syncLine: this.state === "silenced" ? null : this.state.line };
  }

  /** However the line came into the settings, the rig says so before it moves. */
  warnings({ sync: { sendLine } }: Settings): Warning[] {
    if (sendLine === null) return [];
    if (typeof this.state === "object") {
      const { refusal } = this.state;
      return refusal ? [{ code: "sync-pulses-failed", message: `No sync pulses are sent. ${refusal}` }] : [];
    }
    if (this.state === "silenced") {
      const message = "Sync pulses were turned off with all outputs, and stay off until the next session.";
      return [{ code: "sync-pulses-off", message }];
    }
    const message = `Each session sends sync pulses on TTL output ${sendLine}: keep lasers and stimulators off that line.`;
    return [{ code: "sync-pulses-set", message }];
  }

  /** With null, it notes that this session's pulses have been turned off. */
  start(line: number | null): void {
    this.rest();
    if (line === null) {
      this.state = "silenced";
      return;
    }
    // After a fault the session starts a new train. A board that refuses the line, as one with lamps may, ends it.
    const cancel = sendPulses(this.clock, (high) => {
      state.high = high;
      return this.apply().catch((error: unknown) => {
        Object.assign(state, { high: false, refusal: messageOf(error) });
        throw error;
      });
    });
    const state = { line, high: false, cancel };
    this.state = state;
  }

  silence(): void {
    if (this.state !== "resting") this.start(null);
  }

  rest(): void {
    if (typeof this.state === "object") this.state.cancel();
    this.state = "resting";
  }
}
