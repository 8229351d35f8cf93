import { EXPORT_FORMATS } from "@rigdeck/formats";
import { Id, textUpTo, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";

/** The options of `rigdeck export`, for an entry of the catalog. The export itself checks how they go together. */
export const ExportOrder = z.strictObject({
  id: Id,
  format: z.enum(EXPORT_FORMATS),
  recording: wholeBetween(1, 1_000_000).optional().describe("Default: all"),
  channels: z.array(textUpTo(200)).max(1024).optional(),
  startSeconds: z.number().optional(),
  endSeconds: z.number().optional(),
  notch: z.union([z.boolean(), z.literal([50, 60])]).optional(),
  upsample: z.literal(2).optional(),
  lfpHz: z.number().optional(),
  alignTo: Id.optional().describe("The session on whose time axis it goes"),
});
export type ExportOrder = z.infer<typeof ExportOrder>;
