// A stored lab is a console's data folder and a rig's, with one text standing for the folder that held them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import Sqlite from "better-sqlite3";

export const STORED_ROOT = "/srv/sample-lab";
export const CATALOG = "console/catalog.sqlite";

export type Replacements = [from: string, to: string][];

export const replaced = (text: string, replacements: Replacements) =>
  replacements.reduce((text, [from, to]) => text.replaceAll(from, to), text);

export const filesUnder = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, "/"));

export const tablesOf = (db: Sqlite.Database): string[] =>
  db
    .prepare("select name from pragma_table_list where type = 'table' and name not like 'sqlite%'")
    .pluck()
    .all();

export function replaceInCatalog(path: string, replacements: Replacements): void {
  const db = new Sqlite(path);
  db.pragma("foreign_keys = OFF");
  db.pragma("synchronous = OFF");
  for (const table of tablesOf(db)) {
    for (const { name } of db.pragma(`table_info("${table}")`)) {
      const update = db.prepare(
        `update "${table}" set "${name}" = replace("${name}", :from, :to)
          where typeof("${name}") = 'text' and instr("${name}", :from)`,
      );
      for (const [from, to] of replacements) update.run({ from, to });
    }
  }
  db.exec("vacuum").close();
}

/** Copies files with the replacements made in JSON. The catalog is packed or unpacked on the way. */
export function copyLab(from: string, to: string, files: string[], replacements: Replacements): void {
  for (const file of files) {
    const bytes = readFileSync(join(from, file));
    const target = join(to, file);
    mkdirSync(dirname(target), { recursive: true });
    if (file === CATALOG) writeFileSync(`${target}.gz`, gzipSync(bytes));
    else if (file === `${CATALOG}.gz`) writeFileSync(join(to, CATALOG), gunzipSync(bytes));
    else writeFileSync(target, /\.jsonl?$/.test(file) ? replaced(bytes.toString(), replacements) : bytes);
  }
}

/** Calls a query by its name, so that the questions of every release can be stored with their answers. */
export const ask = (api, { procedure, input }) =>
  procedure
    .split(".")
    .reduce((part, name) => part[name], api)
    .query(input);
