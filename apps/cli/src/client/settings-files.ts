import { existsSync } from "node:fs";
import { rename, rm, writeFile } from "node:fs/promises";
import { fileError, readSettingsFile } from "@rigdeck/formats";
import { RigdeckError, type SettingsPatch } from "@rigdeck/protocol";
import { readSmallFile } from "../board/small-file.ts";
import { warn } from "../terminal/output.ts";

export const formatOf = (path: string) => (/\.isf$/i.test(path) ? "isf" : "json");

/** The patch in an `.isf` or JSON file. What could not be carried over is told as warnings. */
export async function loadSettings(path: string): Promise<SettingsPatch> {
  const { settings, warnings } = readSettingsFile(await readSmallFile(path));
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
