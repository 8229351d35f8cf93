import { backUpCatalog, restoreCatalog } from "@rigdeck/console";
import { formatBytes, formatCount } from "@rigdeck/protocol";
import { surroundings } from "../servers/surroundings.ts";
import { printable, printJson } from "../terminal/output.ts";

interface Options {
  data: string;
  out?: string;
  json?: boolean;
}

export async function backUp({ data, out, json }: Options): Promise<void> {
  const backup = await backUpCatalog(data, out);
  if (json) printJson(backup);
  else console.log(`Wrote ${printable(backup.path)} (${formatBytes(backup.bytes)}).`);
}

export async function restore(backup: string, { data, json }: Options): Promise<void> {
  const restored = await restoreCatalog({ ...surroundings, dataFolder: data }, backup);
  if (json) return printJson(restored);
  console.log(`Restored a catalog of ${formatCount(restored.sessions, "session")}.`);
  if (restored.former) console.log(`The one that it replaces is kept as ${printable(restored.former)}.`);
  console.log(
    'Start the console. It finds later sessions in the archive by itself, and on rigs with "rigdeck index".',
  );
  console.log(
    "Check the schedule before tonight: rigs drop the runs that were planned after the backup was made.",
  );
}
