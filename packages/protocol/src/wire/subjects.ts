/**
 * A rig may publish only under `rig.NAME.out` and listen only under `rig.NAME.in` and its inbox.
 * Names and ids have passed `RigName` and `Id`, so they are single tokens; `*` stands for all.
 */
export const subjects = {
  status: (rig: string) => `rig.${rig}.out.status`,
  health: (rig: string) => `rig.${rig}.out.health`,
  events: (rig: string) => `rig.${rig}.out.events`,
  /** A rig asks here, and the console answers with a `ClockReading`. */
  clock: (rig: string) => `rig.${rig}.out.clock`,
  /** A rig sends its `Hello` here, and the console answers with a `Welcome`. */
  hello: (rig: string) => `rig.${rig}.out.hello`,
  /** The agent of this boot answers here for as long as it is connected. */
  rollCall: (rig: string, bootId: string) => `rig.${rig}.in.roll-call.${bootId}`,
  frames: (rig: string, viewId: string) => `rig.${rig}.out.view.${viewId}`,
  commands: (rig: string) => `rig.${rig}.in.command`,
  everythingFrom: (rig: string) => `rig.${rig}.out.>`,
  everythingTo: (rig: string) => `rig.${rig}.in.>`,
  inboxPrefix: (rig: string) => `_INBOX_${rig}`,
};

/** The rig that a subject belongs to. The broker vouches for this; nobody vouches for a message's body. */
export function rigOfSubject(subject: string): string {
  return subject.split(".")[1] ?? "";
}

/** The JetStream stream that holds `subjects.events("*")`. */
export const EVENTS_STREAM = "events";
