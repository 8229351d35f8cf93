import { wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, router, viewer } from "../api/trpc.ts";

export const reportRouter = router({
  get: viewer.query(({ ctx }) => ctx.lab.nightWatch.morning.report()),
  hour: viewer.query(({ ctx: { lab } }) => ({ hour: lab.nightWatch.morning.hour, timeZone: lab.zone.name })),
  setHour: admin.input(z.object({ hour: wholeBetween(0, 23) })).mutation(({ ctx, input }) => {
    ctx.lab.nightWatch.morning.hour = input.hour;
  }),
});
