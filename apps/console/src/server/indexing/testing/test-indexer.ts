import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Scanner } from "@rigdeck/formats";
import { RigdeckError } from "@rigdeck/protocol";
import { onTestFinished } from "vitest";
import { counter, record } from "../../../../../../packages/formats/src/testing/fixtures.ts";
import { scratchFolder } from "../../../../../../test/support/scratch.ts";
import { Catalog } from "../../catalog/catalog.ts";
import { copiesOf } from "../../catalog/copies.ts";
import { Descriptions } from "../../catalog/descriptions.ts";
import { listSessions } from "../../catalog/list.ts";
import { scratchDatabase } from "../../storage/testing/database.ts";
import { Indexer } from "../indexer.ts";
import { folderReport, problemsOf } from "../reports.ts";

/** The real scanner and indexer on one thread, with a clock and one rig that the test controls. */
export function testIndexer() {
  const db = scratchDatabase();
  new Catalog(db);
  const clock = { utcMs: Date.UTC(2026, 0, 1) };
  const rig = { online: true };
  const now = () => clock.utcMs++;
  const descriptions = new Descriptions(db, now);
  const scanner = new Scanner();
  const sourceOf = (name) =>
    async function* (request) {
      if (name && !rig.online) throw new RigdeckError("rig-offline", `${name} is offline.`);
      scanner.start(request);
      for (let done = false; !done; ) {
        const page = await scanner.nextPage(request.scanId);
        done = page.done;
        yield page;
      }
    };
  const log = (message) => {
    throw new Error(message);
  };
  const indexer = new Indexer({ db, descriptions, sourceOf, now, log });
  onTestFinished(() => indexer.close());
  const sources = { db, indexer, fleet: { find: () => rig } };
  const root = scratchFolder();
  let recordings = 0;

  return {
    ...{ db, clock, rig, root, indexer, descriptions, sources },
    /** Scans a folder to its end, and gives its report with the problems. */
    async index(path = root, options = {}) {
      const id = indexer.add({ rig: null, path, ...options });
      await indexer.idle(id);
      return { ...folderReport(sources, id), problems: problemsOf(db, id, 1000) };
    },
    entries: (listing = {}) => listSessions(sources, { limit: 1000, ...listing }).sessions,
    copies: (id) => copiesOf(sources, id).map(({ path, reachable }) => ({ path, reachable })),
    /** Records into a folder under the root, with samples that no other recording has. */
    write(name, stretches = [[0, 600]], options = {}) {
      const folder = join(root, name);
      mkdirSync(folder, { recursive: true });
      const shift = 1000 * recordings++;
      const signal = (type, column, timestamp) => counter(type, column, timestamp + shift);
      return record(stretches, { folder, signal, ...options });
    },
  };
}
