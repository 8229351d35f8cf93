import type { SettingsPatch } from "@rigdeck/protocol";
import { FormatError } from "../format-error.ts";
import { isIsf, parseIsf } from "./isf.ts";
import { settingsFromIsf } from "./settings-from-isf.ts";
import { readSettingsJson } from "./settings-json.ts";
import { checkSize, decodeText, encodingWarnings, jsonStart } from "./text.ts";

const WHAT = "settings file";

/**
 * Reads an `.isf` or JSON, told apart by content, as a patch for `applyPatch`. The warnings say what of an `.isf`
 * could not be carried over. No file turns on a comparator or a TTL output: those are no settings.
 */
export function readSettingsFile(bytes: Uint8Array): { settings: SettingsPatch; warnings: string[] } {
  checkSize(bytes, WHAT);
  if (isIsf(bytes)) return settingsFromIsf(parseIsf(bytes));
  const text = decodeText(bytes, WHAT);
  if (jsonStart(text) >= 0)
    return { settings: readSettingsJson(text), warnings: encodingWarnings(bytes, WHAT) };
  const message =
    "The settings file is neither an .isf nor a JSON object; choose one that Rigdeck or the SmartBox program saved.";
  throw new FormatError("bad-side-file", message);
}
