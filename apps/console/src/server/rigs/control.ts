import {
  type CommandName,
  type CommandOutput,
  type CommandRequest,
  codeOf,
  commands,
  messageOf,
  RigDetail,
} from "@rigdeck/protocol";
import type { Lab } from "../lab.ts";

/** How long an answer is held back for its event to reach the catalog, which takes milliseconds as a rule. */
const CATALOG_WAIT_MS = 3000;

type FollowUps = {
  [Name in CommandName]?: (lab: Lab, rig: string, output: CommandOutput<Name>) => Promise<unknown>;
};

const followUps: FollowUps = {
  start: ({ catalog }, _rig, { sessionId }) => catalog.waitForStart(sessionId, CATALOG_WAIT_MS),
  stop: ({ catalog }, rig, ending) => catalog.confirmEnd(rig, ending, CATALOG_WAIT_MS),
};

/** Commands a rig for someone, and returns once the console's own answers reflect what it did. */
export async function control<Name extends CommandName>(
  lab: Lab,
  rig: string,
  command: { name: Name; input: CommandRequest<Name>; by: string },
): Promise<CommandOutput<Name>> {
  const output = await lab.commander.send(rig, command);
  if (commands[command.name].output === RigDetail) lab.details.update(rig, output as RigDetail);
  await followUps[command.name]?.(lab, rig, output);
  return output;
}

/** What came of asking one rig among several. */
export type RigResult<Output> =
  { rig: string; ok: true; output: Output } | { rig: string; ok: false; code: string; message: string };

/** Works on all rigs at once, each of them once. One's failure neither stops nor hides the others. */
export function onEachRig<Output>(
  rigs: string[],
  work: (rig: string) => Promise<Output>,
): Promise<RigResult<Output>[]> {
  return Promise.all(
    [...new Set(rigs)].map((rig) =>
      work(rig).then(
        (output) => ({ rig, ok: true as const, output }),
        (error: unknown) => ({ rig, ok: false as const, code: codeOf(error), message: messageOf(error) }),
      ),
    ),
  );
}
