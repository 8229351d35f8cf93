import { createHash, randomBytes } from "node:crypto";
import { EventEmitter } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listSideFiles, readPart, removeSessionFiles } from "@rigdeck/formats";
import {
  applyEvent,
  codeOf,
  DEFAULT_SETTINGS,
  messageOf,
  newId,
  newSession,
  RigdeckError,
} from "@rigdeck/protocol";
import { onTestFinished, vi } from "vitest";
import { scratchFolder } from "../../../../../../test/support/scratch.ts";
import { Alerts } from "../../alerts/alerts.ts";
import { Catalog } from "../../catalog/catalog.ts";
import { RigFiles } from "../../fetch/folders.ts";
import { testIndexer } from "../../indexing/testing/test-indexer.ts";
import { Archive } from "../archive.ts";
import { copiesReport } from "../reports.ts";

/** A rig's answers to the console's commands about files. `before` may throw to refuse one. */
function fileRig(deliver) {
  const rig = { online: true, sent: [], before(_name, _input) {} };
  const handlers = {
    listSideFiles: async ({ folder, sessionId }) => ({ files: await listSideFiles(folder, sessionId) }),
    removeFiles: ({ folder, sessionId, files }) => removeSessionFiles(folder, sessionId, files),
    async sendPart({ partId, folder, path, start, bytes }) {
      await deliver(partId, [await readPart(folder, path, start, bytes)]);
      rig.sent.push({ path, start });
    },
  };
  async function send(_rig, { name, input }) {
    rig.before(name, input);
    return handlers[name](input).catch((error) => {
      throw new RigdeckError(codeOf(error), messageOf(error));
    });
  }
  return { rig, commander: { send } };
}

/** The real archive, catalog and indexer on real folders, with a clock and one rig that the test controls. */
export async function archiveLab({ nas = scratchFolder(), rules = {} } = {}) {
  const indexing = testIndexer();
  const { db, clock, descriptions, indexer } = indexing;
  const now = () => clock.utcMs;
  const { rig, commander } = fileRig((partId, body) => rigFiles.receive("rig-1", partId, body));
  const rigFiles = new RigFiles(commander);
  const fleet = Object.assign(new EventEmitter(), { find: () => rig });
  const [catalog, alerts] = [new Catalog(db), new Alerts(db, now)];
  const shared = { db, fleet, rigFiles, descriptions, commander };
  const more = { alerts, catalog, indexer, now, dataFolder: scratchFolder(), log: console.error };
  const archive = new Archive({ ...shared, ...more });
  onTestFinished(() => archive.close());
  await archive.changeRules({ megabytesPerSecond: null, ...rules });
  await archive.setFolder(nas);
  const parts = { ...shared, archive, overviewsFolder: scratchFolder() };

  /** Begins a session on the rig. Its files hold noise, since the archive never looks into them. */
  function begin(folder = join(scratchFolder(), "night")) {
    const at = () => new Date(now()).toISOString();
    const id = newId();
    const facts = {
      ...{
        id,
        rig: "rig-1",
        groupId: null,
        emulated: true,
        startedAt: at(),
        timeZone: "UTC",
        startedBy: "admin",
      },
      ...{ plannedSeconds: null, schedule: null, continues: null, armed: false, resumeOutputs: false },
      ...{ subject: "", project: "", notes: "", sampleRateHz: 20_000, amplifierChannels: 32 },
      ...{ settings: DEFAULT_SETTINGS, board: null, ports: [], agentVersion: "1" },
      actual: { lowerHz: 0.1, upperHz: 7500, dspCutoffHz: 1, impedanceFrequencyHz: null },
    };
    let session = newSession(facts);
    let isHeard = true;
    function tell(body) {
      const event = { v: 1, id: newId(), rig: "rig-1", at: at(), level: "info", message: "Noted.", body };
      session = applyEvent(session, event);
      writeFileSync(join(folder, "session.json"), JSON.stringify(session));
      if (isHeard) catalog.record("rig-1", { ...event, sessionId: id, position: null });
    }
    mkdirSync(folder, { recursive: true });
    tell({ kind: "session-started", facts, path: folder });
    tell({ kind: "recording-started", recording: 0, startedAt: at(), firstTimestamp: 0 });
    return {
      ...{ id, folder, archived: join(nas, "sessions", "rig-1", "night") },
      /** Gives the bytes that the checksum is of. `spoil` changes what lies on the disk. */
      closeFile(path, bytes = 1000, spoil = (content) => content) {
        const content = randomBytes(bytes);
        writeFileSync(join(folder, path), spoil(content));
        const sha256 = createHash("sha256").update(content).digest("hex");
        const files = [{ path, bytes, sha256, firstTimestamp: 0, samples: 60 }];
        tell({ kind: "files-closed", recording: 0, samples: 60, files });
        return content;
      },
      end: () => tell({ kind: "session-ended", status: "complete" }),
      /** The catalog stays as it is now, like one that is later restored from a backup. */
      hideFromCatalog() {
        isHeard = false;
      },
      report: () => copiesReport(parts, id),
    };
  }

  /** Lets the archive work, a second of its clock at a time, until this holds. */
  const until = (holds) =>
    vi.waitUntil(
      async () => {
        clock.utcMs += 1000;
        await archive.tick();
        return holds();
      },
      { timeout: 20_000, interval: 5 },
    );
  return { ...indexing, nas, rig, fleet, alerts, archive, parts, begin, until };
}
