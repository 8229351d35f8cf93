import { z } from "zod";
import { Id, textUpTo } from "../fields.ts";
import { RigdeckError } from "../rigdeck-error.ts";

/**
 * Goes up whenever an agent sends what an older console would drop, such as a new kind of event.
 * A new command does not count: an older agent answers that it needs an upgrade.
 */
export const PROTOCOL = 1;
/** A console works with agents from this protocol up to its own. */
export const OLDEST_PROTOCOL = 1;

/** A rig does nothing on a connection until the console has welcomed this. Every version must be able to read it. */
export const Hello = z.object({
  protocol: z.int(),
  agentVersion: textUpTo(40),
  bootId: Id,
  computer: textUpTo(255),
});
export type Hello = z.infer<typeof Hello>;

export const Welcome = z.discriminatedUnion("ok", [
  z.object({ ok: z.literal(true) }),
  z.object({ ok: z.literal(false), code: z.string(), message: z.string() }),
]);
export type Welcome = z.infer<typeof Welcome>;

/** Fails with `upgrade-console` or `upgrade-agent`. */
export function checkVersions(agent: Pick<Hello, "protocol" | "agentVersion">, consoleVersion: string): void {
  const both = `The agent is Rigdeck ${agent.agentVersion} and the console ${consoleVersion}`;
  if (agent.protocol > PROTOCOL)
    throw new RigdeckError("upgrade-console", `${both}, which is too old for it: upgrade the console.`);
  if (agent.protocol < OLDEST_PROTOCOL)
    throw new RigdeckError("upgrade-agent", `${both}, which is too new for it: upgrade the agent.`);
}
