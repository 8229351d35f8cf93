import { readSettingsFile, writeImpedanceCsv, writeSettingsIsf, writeSettingsJson } from "@rigdeck/formats";
import { channelSettings, formatHertz, type RigDetail, RigdeckError, RigName } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { withEveryChannel } from "./every-channel.ts";

const OneRig = z.object({ rig: RigName });

function fileOf(name: string, bytes: Uint8Array, warnings: string[] = []) {
  return { name, base64: Buffer.from(bytes).toString("base64"), warnings };
}

/** A chip's name ends in its number of amplifiers, as RHD2132 does. */
function chipsOf({ ports }: RigDetail) {
  return ports.flatMap(({ port, chips }) =>
    chips.map((chip) => ({ port, amplifiers: Number(chip.slice(-2)) })),
  );
}

/** The table names one frequency, so it holds the results at that of the newest test. */
function impedanceFile(rig: string, { channels, impedances, settings }: RigDetail) {
  const newest = impedances.toSorted((a, b) => Date.parse(b.measuredAt) - Date.parse(a.measuredAt))[0];
  if (!newest) throw new RigdeckError("not-found", `${rig} has no impedances yet: measure them first.`);
  const { frequencyHz } = newest;
  const results = new Map(
    impedances
      .filter((result) => result.frequencyHz === frequencyHz)
      .map((result) => [result.channel, result]),
  );
  const rows = channels
    .filter(({ type }) => type === "amplifier")
    .map(({ name, port }) => {
      const { customName, enabled } = channelSettings(settings, name);
      const { ohms = 0, degrees = 0 } = results.get(name) ?? {};
      const names = { nativeName: name, customName: customName ?? name, port: `Port ${port}` };
      return { ...names, enabled, magnitudeOhms: ohms, phaseDegrees: degrees };
    });
  const mixed = `Channels last measured at another frequency than ${formatHertz(frequencyHz)} are saved as not measured.`;
  const bytes = writeImpedanceCsv({ frequencyHz, channels: rows });
  const name = `${rig}-impedance-${newest.measuredAt.slice(0, 10)}.csv`;
  return fileOf(name, bytes, results.size < impedances.length ? [mixed] : []);
}

/** Settings and impedance files for the pages, which cannot run the formats' code themselves. */
export const sideFilesRouter = router({
  /** Changes nothing: it gives the patch that a file holds, for a preview. */
  readSettings: operator
    .input(z.object({ base64: z.base64() }))
    .mutation(({ input }) => readSettingsFile(Buffer.from(input.base64, "base64"))),

  settings: viewer
    .input(OneRig.extend({ format: z.enum(["isf", "json"]) }))
    .query(async ({ ctx, input: { rig, format } }) => {
      const detail = await ctx.lab.details.get(rig);
      if (format === "json") return fileOf(`${rig}.json`, writeSettingsJson(withEveryChannel(detail)));
      const { bytes, warnings } = writeSettingsIsf(detail.settings, chipsOf(detail));
      return fileOf(`${rig}.isf`, bytes, warnings);
    }),

  impedanceCsv: viewer
    .input(OneRig)
    .query(async ({ ctx, input: { rig } }) => impedanceFile(rig, await ctx.lab.details.get(rig))),
});
