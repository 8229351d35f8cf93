import { setTimeout as sleep } from "node:timers/promises";
import { between, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, operator, router, viewer } from "../api/trpc.ts";
import { waitFor } from "../wait-for.ts";
import type { Alerts } from "./alerts.ts";
import { TargetDraft } from "./delivery/target.ts";

const COALESCE_MS = 100;
/** Often enough for the end of a snooze to show. */
const REFRESH_MS = 10_000;
const MAX_SNOOZE_SECONDS = 7 * 86_400;

const One = z.object({ id: z.int().positive() });

const DestinationDraft = z.object({
  id: One.shape.id.optional(),
  name: z
    .string()
    .trim()
    .regex(/^\P{Cc}{1,60}$/u, { error: "must have 1 to 60 characters" }),
  level: z.enum(["warning", "fault"]).nullable().default("warning"),
  target: TargetDraft,
});

/** The open alerts, now and after each change. */
async function* watchOpen(alerts: Alerts, signal?: AbortSignal) {
  let changed = false;
  const note = () => {
    changed = true;
  };
  alerts.on("change", note);
  try {
    while (!signal?.aborted) {
      changed = false;
      yield { open: alerts.open(), nowUtcMs: Date.now() };
      await waitFor(alerts, () => changed, REFRESH_MS);
      await sleep(COALESCE_MS);
    }
  } finally {
    alerts.off("change", note);
  }
}

export const alertsRouter = router({
  open: viewer.query(({ ctx }) => ctx.lab.alerts.open()),
  watch: viewer.subscription(({ ctx, signal }) => watchOpen(ctx.lab.alerts, signal)),
  history: viewer
    .input(z.object({ limit: wholeBetween(1, 1000).default(50), cursor: z.int().nullish() }).prefault({}))
    .query(({ ctx, input }) => ctx.lab.alerts.history(input)),

  acknowledge: operator
    .input(z.object({ ids: z.array(One.shape.id).min(1).max(10_000) }))
    .mutation(({ ctx: { lab, caller }, input }) =>
      lab.db.transaction(() => input.ids.map((id) => lab.alerts.acknowledge(id, caller.name))),
    ),
  snooze: operator
    .input(One.extend({ seconds: between(1, MAX_SNOOZE_SECONDS, "s (7 d)") }))
    .mutation(({ ctx, input }) => ctx.lab.alerts.snooze(input.id, input.seconds, ctx.caller.name)),

  destinations: router({
    list: viewer.query(({ ctx }) => ctx.lab.nightWatch.destinations.summaries(ctx.caller.role === "admin")),
    save: admin
      .input(DestinationDraft)
      .mutation(({ ctx, input }) => ctx.lab.nightWatch.destinations.save(input, ctx.origin)),
    remove: admin.input(One).mutation(({ ctx, input }) => ctx.lab.nightWatch.destinations.remove(input.id)),
    test: admin
      .input(One)
      .mutation(({ ctx, input }) => ctx.lab.nightWatch.outbox.test(input.id, ctx.caller.name)),
  }),
});
