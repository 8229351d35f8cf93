import type { Alert, Alerts, Cause, Trouble } from "../alerts.ts";

/** An open condition clears after this many looks without it. */
const LOOKS_TO_CLEAR = 5;

/** The conditions that the console watches for, each with the note that it leaves when it clears. */
const CLEAR_NOTES = {
  "broker-down": "The broker answers again.",
  "rig-offline": "The rig is back online.",
  "data-stopped": "Data arrives again, or the rig no longer expects any.",
  "falling-behind": "The rig has caught up, or is no longer recording.",
  "disk-low": "The disk has enough room now, or the session that needed more has ended.",
  "headstage-gone": "The headstage answers again, or the session has ended.",
  "channels-flat": "The channels carry signal again, or the session has ended.",
  "supply-low": "The supply is no longer low.",
  "sync-pulses-failed": "The pulses are sent again, or the session has ended.",
  "clock-off": "The clocks agree again.",
  "run-at-risk": "The check passes now, or the run is no longer ahead.",
  "run-silent": "The rig has reported on its runs of the last day.",
};

export interface Finding extends Omit<Trouble, "kind"> {
  cause: keyof typeof CLEAR_NOTES;
  /** How long it must last before it is an alert. */
  graceSeconds: number;
}

const keyOf = ({ cause, rig, about }: Cause) => `${cause} ${rig ?? ""} ${about ?? ""}`;
const isWatched = (cause: string): cause is Finding["cause"] => Object.hasOwn(CLEAR_NOTES, cause);

/**
 * Turns what each second's look finds into alerts. Grace is counted in looks and not by a clock,
 * so the time for which the console was down, frozen or stepped counts against no rig.
 */
export class Conditions {
  private present = new Map<string, number>();
  private absent = new Map<string, number>();

  constructor(private readonly alerts: Alerts) {}

  /** `canSee` says whether a finding's absence means anything: a silent rig's disk may still be low. */
  look(findings: Finding[], canSee: (alert: Alert) => boolean): void {
    const present = new Map<string, number>();
    for (const { graceSeconds, ...trouble } of findings) {
      const key = keyOf(trouble);
      if (present.has(key)) continue;
      const looks = (this.present.get(key) ?? 0) + 1;
      present.set(key, looks);
      if (looks > graceSeconds) this.alerts.raise({ ...trouble, kind: "condition" });
    }

    const absent = new Map<string, number>();
    for (const alert of this.alerts.open()) {
      const key = keyOf(alert);
      if (!isWatched(alert.cause) || present.has(key) || !canSee(alert)) continue;
      const looks = (this.absent.get(key) ?? 0) + 1;
      if (looks < LOOKS_TO_CLEAR) absent.set(key, looks);
      else this.alerts.clear(alert, CLEAR_NOTES[alert.cause]);
    }
    this.present = present;
    this.absent = absent;
  }
}
