import { z } from "zod";

const FailedRig = z.object({ rig: z.string(), ok: z.literal(false), message: z.string() });

/** The failures in any procedure's answer. One that is not a list of results by rig has none. */
export const failedRigsIn = (answer: unknown) =>
  Array.isArray(answer) ? answer.flatMap((result) => FailedRig.safeParse(result).data ?? []) : [];
