// What users stored with a release opens whole in every later one.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createAccount } from "@nats-io/nkeys";
import {
  OverviewFile,
  overviewName,
  readSession,
  readSessionEvents,
  readSettingsFile,
} from "@rigdeck/formats";
import { DIRECTIONS_PATH } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { connectTo } from "../../apps/cli/src/client/api.ts";
import { loadSettings } from "../../apps/console/src/server/archive/settings.ts";
import { loadIdentity } from "../../apps/rig-agent/src/link/identity.ts";
import { Outbox } from "../../apps/rig-agent/src/link/outbox.ts";
import { SettingsBook } from "../../apps/rig-agent/src/rig/settings-book.ts";
import { PlanBook } from "../../apps/rig-agent/src/schedule/plan-book.ts";
import { UnfinishedSessions } from "../../apps/rig-agent/src/sessions/unfinished.ts";
import { LabProcess, temporaryFolder } from "../support/lab-process.ts";
import { asRig } from "../support/requests.ts";
import { rigdeck } from "../support/rigdeck.ts";
import { releases } from "./releases.ts";
import { ask, CATALOG, copyLab, filesUnder, replaceInCatalog, STORED_ROOT, tablesOf } from "./stored-lab.ts";

function rowCounts(path: string): Record<string, number> {
  const db = new Sqlite(path, { readonly: true });
  const counts = tablesOf(db).map((table) => [
    table,
    db.prepare(`select count(*) from "${table}"`).pluck().get(),
  ]);
  db.close();
  return Object.fromEntries(counts);
}

describe.each(releases())("what $version stored", (release) => {
  const stored = join(release.folder, "stored");
  const files = filesUnder(stored);
  let scratch: ReturnType<typeof temporaryFolder>;
  const at = (file: string) => join(scratch.folder, file);
  const json = (file: string) => JSON.parse(readFileSync(at(file), "utf8"));

  beforeAll(() => {
    scratch = temporaryFolder();
    const seed = new TextDecoder().decode(createAccount().getSeed());
    copyLab(stored, scratch.folder, files, [
      [STORED_ROOT, scratch.folder],
      ["sample-seed", seed],
    ]);
    replaceInCatalog(at(CATALOG), [[STORED_ROOT, scratch.folder]]);
  });
  afterAll(() => scratch.remove());

  test("a console starts on the catalog, loses no row, knows its rig and gives the same answers", async () => {
    const before = rowCounts(at(CATALOG));
    const server = new LabProcess(["console", "--data", at("console"), "--port", "0", "--broker-port", "0"]);
    onTestFinished(() => server.stop());
    const { url } = await server.start();
    const { stdout: token } = await rigdeck(["token", "create", "--data", at("console"), "--role", "admin"]);
    const api = connectTo(url, token.trim());

    for (const question of json("answers.json"))
      expect(await ask(api, question), question.procedure).toMatchObject(question.answer);
    expect((await fetch(url + DIRECTIONS_PATH, { headers: asRig(json("rig-1/identity.json")) })).status).toBe(
      200,
    );
    const after = rowCounts(at(CATALOG));
    for (const [table, rows] of Object.entries(before))
      expect(after[table], table).toBeGreaterThanOrEqual(rows);
    expect(loadSettings(at("console"))).toMatchObject(json("console/archive.json"));
  });

  test("each session's folder gives all its fields and events, and the finished one verifies", async () => {
    const folders = files.filter((file) => file.endsWith("/session.json")).map((file) => join(file, ".."));
    const statuses = [];
    for (const folder of folders) {
      const session = await readSession(at(folder));
      expect(session).toMatchObject(json(`${folder}/session.json`));
      const lines = readFileSync(at(`${folder}/events.jsonl`), "utf8")
        .trimEnd()
        .split("\n");
      expect((await readSessionEvents(at(folder))).events).toMatchObject(
        lines.map((line) => JSON.parse(line)),
      );
      statuses.push(session.status);
      if (session.status !== "complete") continue;

      expect((await rigdeck(["verify", at(folder)])).code).toBe(0);
      const overview = await OverviewFile.open(join(at(folder), overviewName(0)));
      await overview?.close();
      expect(overview?.covered).toEqual([[0, session.samples]]);
    }
    expect(statuses.sort()).toEqual(["complete", "recording"]);
  });

  test("a rig has its identity, settings, plan, unfinished session and waiting events", async () => {
    expect(await loadIdentity(at("rig-1"))).toMatchObject(json("rig-1/identity.json"));
    const { settings, revision } = json("rig-1/settings.json");
    expect(await SettingsBook.open(at("rig-1/settings.json"))).toMatchObject({ settings, revision });

    const { plan } = json("rig-1/plan.json");
    expect(await PlanBook.open(at("rig-1/plan.json"))).toMatchObject({ plan, pending: [plan.sessions[0]] });
    const [session] = json("rig-1/unfinished.json").sessions;
    expect((await UnfinishedSessions.open(at("rig-1/unfinished.json"))).notEnded).toMatchObject([session]);

    const waiting = files
      .filter((file) => /^rig-1\/outbox\/\d+\.json$/.test(file))
      .sort()
      .map(json);
    const delivered = [];
    await (await Outbox.open(at("rig-1/outbox"))).deliver(async (event) => delivered.push(event));
    expect(delivered).toMatchObject(waiting);
    expect(delivered.map(({ message }) => message)).toContain("before the power cut");
  });

  test("a settings file reads without a warning", () => {
    const { settings } = json("settings.json");
    expect(readSettingsFile(readFileSync(at("settings.json")))).toMatchObject({ settings, warnings: [] });
  });
});
