import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../../../../test/support/scratch.ts";
import { Alerts } from "../alerts/alerts.ts";
import { prepareSearch } from "../catalog/search.ts";
import { addEntry } from "../catalog/testing/entries.ts";
import { openDatabase } from "../storage/database.ts";
import { copyNewestBackup, listBackups } from "./backup-files.ts";
import { Backups } from "./backups.ts";
import { backUpCatalog, restoreCatalog } from "./by-hand.ts";

const assetsFolder = resolve(import.meta.dirname, "../../..");
const migrations = join(assetsFolder, "migrations");

function labWithOneSession() {
  const dataFolder = scratchFolder();
  const path = join(dataFolder, "catalog.sqlite");
  const db = openDatabase(path, migrations);
  onTestFinished(() => void db.$client.close());
  prepareSearch(db);
  addEntry(db);
  return { dataFolder, assetsFolder, path, db };
}

function ask(path, query = "select count(*) from sessions") {
  const sqlite = new Sqlite(path, { readonly: true });
  const answer = sqlite.prepare(query).pluck().get();
  sqlite.close();
  return answer;
}

/** Today's migrations and one more. */
function nextVersion() {
  const folder = scratchFolder();
  cpSync(migrations, folder, { recursive: true });
  const journal = JSON.parse(readFileSync(join(folder, "meta/_journal.json"), "utf8"));
  const last = journal.entries.at(-1);
  journal.entries.push({ ...last, idx: last.idx + 1, when: last.when + 1, tag: "next" });
  writeFileSync(join(folder, "meta/_journal.json"), JSON.stringify(journal));
  writeFileSync(join(folder, "next.sql"), "create table added_later (id integer)");
  return folder;
}

test("an upgrade backs the catalog up first, and the old version then refuses it untouched", async () => {
  const lab = labWithOneSession();
  lab.db.$client.close();
  openDatabase(lab.path, migrations).$client.close();
  expect(listBackups(lab.dataFolder)).toEqual([]);
  openDatabase(lab.path, nextVersion()).$client.close();
  const [backup] = listBackups(lab.dataFolder);
  const added = "select count(*) from sqlite_schema where name = 'added_later'";
  expect([backup.occasion, ask(backup.path), ask(backup.path, added)]).toEqual(["before-upgrade", 1, 0]);

  const upgraded = readFileSync(lab.path);
  expect(() => openDatabase(lab.path, migrations)).toThrow("newer Rigdeck");
  expect(readFileSync(lab.path).equals(upgraded)).toBe(true);

  const { former } = await restoreCatalog(lab, backup.path);
  openDatabase(lab.path, migrations).$client.close();
  await expect(restoreCatalog(lab, former)).rejects.toMatchObject({ code: "newer-catalog" });
});

test("one backup is made a day, the last 14 are kept, and a failure is an alert", async () => {
  const { db, dataFolder } = labWithOneSession();
  let utcMs = Date.UTC(2026, 0, 1);
  const alerts = new Alerts(db);
  const backups = new Backups({ db, alerts, dataFolder, now: () => utcMs, log: console.error });
  onTestFinished(() => backups.close());
  writeFileSync(join(dataFolder, "backups"), "in the way");
  await backups.backUpIfDue();
  expect(alerts.open()).toMatchObject([{ cause: "backup-failed" }]);
  rmSync(join(dataFolder, "backups"));

  await backups.backUp("asked");
  for (let halfDay = 0; halfDay < 32; halfDay++, utcMs += 43_200_000) await backups.backUpIfDue();
  const days = backups.list().map((backup) => new Date(backup.utcMs).getUTCDate());
  expect([days, alerts.open()]).toEqual([[16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 1], []]);
  expect(readdirSync(join(dataFolder, "backups"))).toHaveLength(15);

  const elsewhere = scratchFolder();
  await copyNewestBackup(dataFolder, elsewhere, async () => {});
  const copy = join(elsewhere, backups.list()[0].name);
  expect([ask(copy), statSync(copy).mode & 0o777]).toEqual([1, 0o600]);
});

test("a restore refuses what is no sound catalog, and keeps the one it replaces, even a wrecked one", async () => {
  const lab = labWithOneSession();
  const out = join(scratchFolder(), "stick");
  mkdirSync(out);
  const { path, bytes } = await backUpCatalog(lab.dataFolder, out);
  await expect(backUpCatalog(lab.dataFolder, path)).rejects.toMatchObject({ code: "exists" });
  await expect(backUpCatalog(out)).rejects.toThrow("holds no catalog");
  addEntry(lab.db);
  lab.db.$client.close();

  for (const content of [
    "",
    "Only notes, and long enough to be read.",
    readFileSync(path).subarray(0, bytes / 2),
  ]) {
    writeFileSync(join(out, "bad.sqlite"), content);
    await expect(restoreCatalog(lab, join(out, "bad.sqlite"))).rejects.toMatchObject({ code: "bad-catalog" });
  }
  expect(ask(lab.path)).toBe(2);
  const { sessions, former } = await restoreCatalog(lab, path);
  expect([sessions, ask(lab.path), ask(former)]).toEqual([1, 1, 2]);

  writeFileSync(lab.path, "wrecked");
  expect(() => openDatabase(lab.path, migrations)).toThrow("rigdeck restore");
  expect(readFileSync((await restoreCatalog(lab, path)).former, "utf8")).toBe("wrecked");
});
