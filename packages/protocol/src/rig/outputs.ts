import { z } from "zod";
import { TtlLine } from "../fields.ts";
import { DACS } from "../settings/settings.ts";

/** What someone has turned on. No setting: it is all off after a start, an exit or a fault. */
export const Outputs = z.object({
  highLines: z.array(TtlLine).max(16),
  comparators: z.array(z.enum(DACS)).max(8),
  syncLine: TtlLine.nullable()
    .optional()
    .describe("Sends sync pulses now; null: someone has turned this session's pulses off"),
});
export type Outputs = z.infer<typeof Outputs>;
