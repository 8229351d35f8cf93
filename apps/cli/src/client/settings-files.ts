import { createReadStream, existsSync } from "node:fs";
import { rename, rm, writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { fileError, MAX_SIDE_FILE_BYTES, readSettingsFile } from "@rigdeck/formats";
import { RigdeckError, type SettingsPatch } from "@rigdeck/protocol";
import { warn } from "../terminal/output.ts";

export const formatOf = (path: string) => (/\.isf$/i.test(path) ? "isf" : "json");

/** The patch in an `.isf` or JSON file. What could not be carried over is told as warnings. */
export async function loadSettings(path: string): Promise<SettingsPatch> {
  // One byte past the limit is enough to refuse a recording that was named by mistake.
  const bytes = await buffer(createReadStream(path, { end: MAX_SIDE_FILE_BYTES })).catch((cause: unknown) => {
    throw fileError("read", path, cause);
  });
  const { settings, warnings } = readSettingsFile(bytes);
  for (const warning of warnings) warn(warning);
  return settings;
}

/** Writes the whole file or none of it, and over another only with `force`. */
export async function saveFile(path: string, file: { bytes: Uint8Array; warnings: string[] }, force = false) {
  if (!force && existsSync(path)) {
    throw new RigdeckError("exists", `${path} is already there: choose another name, or add --force.`);
  }
  const temporary = `${path}.${process.pid}.partial`;
  try {
    await writeFile(temporary, file.bytes, { flush: true });
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError("write", path, cause);
  }
  for (const warning of file.warnings) warn(warning);
  console.log(`Saved ${path}`);
}
