import { readProbeMap, wireProbe } from "@rigdeck/formats";
import { RigdeckError, RigName } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router } from "../api/trpc.ts";

export const probesRouter = router({
  /** Changes nothing: it gives a probe file's sites on a rig's channels, ready for `settings.probe`. */
  read: operator.input(z.object({ rig: RigName, base64: z.base64() })).mutation(async ({ ctx, input }) => {
    const { channels } = await ctx.lab.details.get(input.rig);
    const amplifiers = channels.filter(({ type }) => type === "amplifier").map(({ name }) => name);
    const sites = wireProbe(readProbeMap(Buffer.from(input.base64, "base64")), amplifiers);
    const unknown = sites.find(({ channel }) => !amplifiers.includes(channel));
    if (!unknown) return sites;
    const message = `The probe file has a site on ${unknown.channel}, which is no amplifier channel of ${input.rig}: correct the file, or plug in the headstage and rescan.`;
    throw new RigdeckError("bad-side-file", message);
  }),
});
