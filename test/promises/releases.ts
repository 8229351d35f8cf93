import { readdirSync } from "node:fs";
import { join } from "node:path";

export const RELEASES_FOLDER = join(import.meta.dirname, "releases");

/** Each has `api/`, its public API, and `stored/`, what a lab stored with it. */
export const releases = () =>
  readdirSync(RELEASES_FOLDER).map((version) => ({ version, folder: join(RELEASES_FOLDER, version) }));
