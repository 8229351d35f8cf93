import { type Evidence, hasNotice, nameOf, secondsMissing, sessionsOf } from "./evidence.ts";

/** All of the drill's processes share one computer, so a start can be this late without a fault being the cause. */
const BUSY_COMPUTER_SECONDS = 3;

/** Rule 2: a fault outside a rig's own computer and board loses no sample. */
export function* checkWitnesses({ runs, witnesses, catalog }: Evidence): Generator<string> {
  for (const run of runs.filter(({ rig }) => witnesses.includes(rig))) {
    const sessions = sessionsOf(run, catalog);
    const allowed = sessions.some((session) => hasNotice(session, "late-start")) ? BUSY_COMPUTER_SECONDS : 0;
    const missing = secondsMissing(run, sessions);
    if (missing > allowed) yield `${nameOf(run)} lacks ${missing.toFixed(3)} s`;
    if (sessions.some(({ gaps }) => gaps.length > 0)) yield `${nameOf(run)} has a gap`;
  }
}
