import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { between, Id, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { parseMessage } from "../parse-message.ts";
import { writePrivateFile } from "../storage/data-folder.ts";

export const ArchiveRules = z.object({
  megabytesPerSecond: between(0.1, 10_000, "MB/s")
    .nullable()
    .describe("Of all uploads together; null: no limit"),
  behindMinutes: between(1, 10_080, "min").describe("How long a file may wait before that is an alert"),
  scrubDays: between(1, 3650, "days").describe("How often each file is read back"),
  freeAfterDays: between(0, 3650, "days")
    .nullable()
    .describe("How long after its end a verified session stays on its rig; null: for ever"),
});
export type ArchiveRules = z.infer<typeof ArchiveRules>;

const ArchiveSettings = ArchiveRules.extend({
  version: z.literal(1),
  place: z
    .object({ folder: z.string(), id: Id.describe("In its marker file"), sinceUtcMs: z.number() })
    .nullable(),
});
export type ArchiveSettings = z.infer<typeof ArchiveSettings>;
export type Place = NonNullable<ArchiveSettings["place"]>;

const DEFAULTS: ArchiveSettings = {
  ...{ version: 1, place: null },
  ...{ megabytesPerSecond: 60, behindMinutes: 60, scrubDays: 30, freeAfterDays: null },
};

/** They lie beside the catalog and not in it, so that a console that has lost its catalog still finds its archive. */
const pathIn = (dataFolder: string) => join(dataFolder, "archive.json");

/** Fails with `bad-state`. */
export function loadSettings(dataFolder: string): ArchiveSettings {
  const path = pathIn(dataFolder);
  if (!existsSync(path)) return DEFAULTS;
  const settings = parseMessage(ArchiveSettings, readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  if (settings) return settings;
  const message = `${path} is damaged or from a newer Rigdeck: delete it, and choose the archive's folder again.`;
  throw new RigdeckError("bad-state", message);
}

export function saveSettings(dataFolder: string, settings: ArchiveSettings): void {
  writePrivateFile(pathIn(dataFolder), `${JSON.stringify(settings, null, 2)}\n`);
}
