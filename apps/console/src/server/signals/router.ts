import { textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import { router, viewer } from "../api/trpc.ts";
import { readSamples, WindowRequest, WindowSpan } from "./windows.ts";

const One = z.object({ id: textUpTo(200) });

export const signalsRouter = router({
  timeline: viewer.input(One).query(({ ctx, input }) => ctx.lab.signals.timeline(input.id)),
  window: viewer.input(WindowRequest).query(({ ctx, input }) => ctx.lab.signals.window(input)),
  samples: viewer
    .input(WindowSpan)
    .query(({ ctx, input }) => ctx.lab.signals.copies.withBest(input.id, (copy) => readSamples(copy, input))),
  /** Has whatever is missing of the overviews made, and tells how far that is. */
  survey: viewer.input(One).query(({ ctx, input }) => ctx.lab.signals.survey(input.id)),
  quality: viewer.input(One).query(({ ctx, input }) => ctx.lab.signals.quality(input.id)),
});
