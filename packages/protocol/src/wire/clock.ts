import { z } from "zod";

/** The console's clock, which is the lab's one time axis. */
export const ClockReading = z.object({ v: z.literal(1), utcMs: z.number() });
export type ClockReading = z.infer<typeof ClockReading>;
