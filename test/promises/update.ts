// `npm run promises [api|samples]`: rewrites what is kept of the version in package.json, and of no other.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import { cliReference } from "./cli-reference.ts";
import { makeSamples } from "./make-samples.ts";
import { RELEASES_FOLDER } from "./releases.ts";
import { factsNow, SURFACES } from "./surface.ts";

const folder = join(RELEASES_FOLDER, manifest.version);

const PARTS = {
  api() {
    mkdirSync(join(folder, "api"), { recursive: true });
    for (const surface of Object.keys(SURFACES))
      writeFileSync(join(folder, `api/${surface}.txt`), `${factsNow(surface).join("\n")}\n`);
    writeFileSync(new URL("../../docs/cli.md", import.meta.url), cliReference());
  },
  samples: () => makeSamples(join(folder, "stored")),
};

for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, part)) throw new Error(`Give api or samples, not ${part}.`);
  await PARTS[part]();
  console.log(`Rewrote the ${part} of ${manifest.version}.`);
}
