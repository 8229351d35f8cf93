import type { CommandInput, CommandOutput } from "@rigdeck/protocol";
import { obstacleIn, takeIn } from "../rig/phase.ts";
import type { Rig } from "../rig/rig.ts";
import { commandCause, triggerReport } from "./trigger-watch.ts";

/** Past this the oldest are forgotten; a repeat that old is stale anyway. */
const MAX_ORIGINS = 2000;

/** Gives the handler of the `trigger` command. */
export function triggerTaker(rig: Rig) {
  const answered = new Map<string, CommandOutput<"trigger">>();

  function take(input: CommandInput<"trigger">, by: string): CommandOutput<"trigger"> {
    const triggers = takeIn(rig.phase)?.triggers;
    if (triggers) return triggers.take(input, by);
    const { cause, name } = commandCause(input, by, rig.parts.labClock.utcMs());
    const message = `A trigger from ${name} was dropped: ${obstacleIn(rig.phase)?.reason ?? "the rig is neither armed nor recording"}.`;
    rig.note(triggerReport(cause, "dropped", message));
    return { outcome: "dropped", message };
  }

  return async (input: CommandInput<"trigger">, by: string) => {
    if (!input.origin) return take(input, by);
    const key = `${input.origin.eventId} ${input.action}`;
    const answer = answered.get(key) ?? take(input, by);
    answered.set(key, answer);
    if (answered.size > MAX_ORIGINS) answered.delete(answered.keys().next().value!);
    return answer;
  };
}
