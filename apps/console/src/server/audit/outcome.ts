import { z } from "zod";
import { failedRigsIn } from "../rigs/failed-rigs.ts";

/** An answer that names what a call by id was about, or what it made. */
const Named = z.object({ id: z.string(), name: z.string(), sessionId: z.string() }).partial();

/** What the audit log keeps of a mutation that answered: its input, and on which of several rigs it failed. */
export function outcomeOf(input: unknown, answer: unknown): { detail: unknown; refusal?: string } {
  const failures = failedRigsIn(answer);
  return {
    detail: { ...Named.safeParse(answer).data, ...(typeof input === "object" ? input : { input }) },
    refusal: failures.map(({ rig, message }) => `Not on ${rig}: ${message}`).join(" ") || undefined,
  };
}
