import { Time, textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { electrodeHistory } from "./history.ts";
import { importImpedanceCsv, removeImport } from "./impedances.ts";

const OfSubject = z.object({ subject: textUpTo(200).trim().min(1, { error: "must not be empty" }) });

const Past = Time.refine(
  (time) => Date.parse(time) > Date.UTC(2000, 0) && Date.parse(time) < Date.now() + 86_400_000,
  {
    error: "must lie between the year 2000 and today",
  },
);

export const electrodesRouter = router({
  history: viewer.input(OfSubject).query(({ ctx, input }) => electrodeHistory(ctx.lab.db, input.subject)),

  importCsv: operator
    .input(OfSubject.extend({ name: textUpTo(255), base64: z.base64(), measuredAt: Past }))
    .mutation(({ ctx, input: { subject, name, base64, measuredAt } }) =>
      importImpedanceCsv(ctx.lab.db, subject, {
        name,
        bytes: Buffer.from(base64, "base64"),
        measuredUtcMs: Date.parse(measuredAt),
      }),
    ),

  removeImport: operator
    .input(z.object({ id: z.int() }))
    .mutation(({ ctx, input }) => removeImport(ctx.lab.db, input.id)),
});
