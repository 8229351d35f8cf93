import { type EventBody, isoWithOffset, newId, type Position, type RigEvent } from "@rigdeck/protocol";
import type { Clock } from "./clock.ts";

/** What the code that saw something knows about it. */
export interface Report {
  level: RigEvent["level"];
  message: string;
  body: EventBody;
  position?: Position | null;
}

export function notice(level: Report["level"], code: string, message: string): Report {
  return { level, message, body: { kind: "notice", code } };
}

/** Turns reports into this rig's events and sends them on their way. */
export class Reporter {
  constructor(
    /** Changes when the rig is renamed. */
    public rig: string,
    private readonly clock: Clock,
    /** Must not fail; resolves once the event is safe. */
    readonly publish: (event: RigEvent) => Promise<void>,
  ) {}

  event({ position = null, ...report }: Report, sessionId: string | null): RigEvent {
    return {
      v: 1,
      id: newId(),
      rig: this.rig,
      at: isoWithOffset(this.clock.utcMs()),
      sessionId,
      position,
      ...report,
    };
  }

  /** For what happens outside any session. */
  report(report: Report): void {
    void this.publish(this.event(report, null));
  }
}
