import { z } from "zod";
import { TtlLine } from "../fields.ts";

/** The wire that carries one rig's irregular pulse train to the others. Both lines are always saved. */
export const SyncSettings = z.strictObject({
  sendLine: TtlLine.nullable().describe("The TTL output that pulses during this rig's sessions; null: none"),
  receiveLine: TtlLine.nullable().describe("The TTL input that gets another rig's pulses; null: none"),
});
export type SyncSettings = z.infer<typeof SyncSettings>;

/** The native names of the lines that carry sync pulses, the one that sends first. */
export function syncChannels({ sendLine, receiveLine }: SyncSettings): string[] {
  const named = (prefix: string, line: number | null) =>
    line === null ? [] : [`${prefix}-${String(line).padStart(2, "0")}`];
  return [...named("DOUT", sendLine), ...named("DIN", receiveLine)];
}
