import { type RigState, sessionOf } from "@rigdeck/protocol";

export function whyNoBoard(state: RigState): string | undefined {
  return state.kind === "no-board" || state.kind === "faulted" ? state.reason : undefined;
}

/** Why the board is not free for a recording, a scan or a test. */
export function whyBoardIsBusy(state: RigState): string | undefined {
  if (sessionOf(state)) return "The rig is recording: stop the recording first.";
  if (state.kind === "measuring-impedance")
    return "The rig is measuring impedance: wait, or cancel the test.";
  return whyNoBoard(state);
}
