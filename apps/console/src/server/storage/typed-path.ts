import { homedir } from "node:os";
import { isAbsolute, resolve, win32 } from "node:path";
import { RigdeckError, textUpTo } from "@rigdeck/protocol";

/** As a person types or pastes it. Windows puts quotes around a copied path. */
export const FolderPath = textUpTo(4096)
  .trim()
  .overwrite((path) => path.replace(/^(["'])(.*)\1$/, "$2"))
  .regex(/^\P{Cc}+$/u, { error: "must be a folder's path" });

const notFull = (path: string) =>
  new RigdeckError(
    "bad-value",
    `${path} is not a full path: give it from the root or the drive, like /data/2019 or D:\\data.`,
  );

/** On the console's computer. Fails with `bad-value` if it depends on where the console was started. */
export function fullPath(typed: string): string {
  const path = typed.replace(/^~(?=$|[\\/])/, homedir);
  if (!isAbsolute(path)) throw notFull(path);
  return resolve(path);
}

/** The rig's system is not known here; Windows' rules take the full paths of both kinds. */
export function fullPathOnRig(typed: string): string {
  if (!win32.isAbsolute(typed)) throw notFull(typed);
  return typed.replace(/(?<=[^:\\/])[\\/]+$/, "");
}
