import { join } from "node:path";
import { newId } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { refreshSearch } from "../../apps/console/src/server/catalog/search.ts";

const YEAR_MS = 365.25 * 86_400_000;
const PROJECTS = ["Sleep", "Odours", "Place cells", "Whisking", "Song learning", "Epilepsy", "Reaching"];
const TAGS = ["baseline", "rem", "opto", "saline", "ketamine", "probe-test", "for-paper"];
const WORDS = "lights off on left right bulb awake drowsy noisy reference swapped weight good units".split(
  " ",
);

/** The same numbers from 0 to 1 on every run. */
export function seededRandom(seed = 1) {
  let state = seed;
  const next = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return {
    next,
    below: (count) => Math.floor(next() * count),
    pick: (list) => list[Math.floor(next() * list.length)],
  };
}

/** Fills a console's catalog with made-up sessions of 20 rigs and 1,000 subjects over ten years, up to 2026. */
export function fillCatalog(dataFolder: string, count: number) {
  const sqlite = new Sqlite(join(dataFolder, "catalog.sqlite"));
  const db = drizzle(sqlite);
  const { next, below, pick } = seededRandom();
  sqlite.pragma("cache_size = -200000");
  const addEntry =
    sqlite.prepare(`insert into sessions (id, name, rig, emulated, status, started_at, start_source,
      started_utc_ms, started_wall_ms, started_by, sample_rate_hz, amplifier_channels, samples, bytes, path, quality,
      subject, project, experimenter, tags, verdict, notes)
    values (@id, @name, @rig, 0, @status, @startedAt, 'rig', @startedMs, @startedMs, @experimenter, 30000, @channels,
      @samples, 2 * @samples * @channels, @path, @quality, @subject, @project, @experimenter, @tags, @verdict, @notes)`);
  const addCopy =
    sqlite.prepare(`insert into copies (session_id, kind, path, folder, first_seen_utc_ms, last_seen_utc_ms)
    values (@id, 'archive', @path, @path, 0, 0)`);
  const addThumbnail = sqlite.prepare("insert into thumbnails (session_id, thumbnail) values (?, ?)");
  const trace = () => Array.from({ length: 128 }, (_, at) => (at % 2 ? 1 : -1) * (20 + below(60)));
  const thumbnail = JSON.stringify({ traces: Array.from({ length: 4 }, trace) });
  const ids: string[] = [];
  db.transaction(() => {
    for (let index = 0; index < count; index++) {
      const startedMs = Math.round(Date.UTC(2026, 0, 1) - 10 * YEAR_MS * (1 - index / count));
      const startedAt = new Date(startedMs).toISOString();
      const [id, rig] = [newId(), `rig-${1 + below(20)}`];
      const name = `${rig}_${startedAt.slice(2, 19).replace(/[-:]/g, "").replace("T", "_")}`;
      const path = `/archive/${rig}/${name}`;
      addEntry.run({
        ...{ id, name, rig, path, startedAt, startedMs },
        channels: 16 << below(5),
        samples: Math.round(30_000 * 10 * 4000 ** next()),
        status: next() < 0.05 ? "interrupted" : "complete",
        quality: pick(["good", "good", "fair", "poor", null]),
        subject: `mouse-${1 + below(1000)}`,
        project: pick(PROJECTS),
        experimenter: `student-${1 + below(12)}`,
        tags: JSON.stringify(TAGS.filter(() => next() < 0.15)),
        verdict: pick(["good", "doubtful", "bad", null, null, null]),
        notes: Array.from({ length: below(20) }, () => pick(WORDS)).join(" "),
      });
      addCopy.run({ id, path });
      addThumbnail.run(id, thumbnail);
      ids.push(id);
    }
    for (const id of ids) refreshSearch(db, id);
  });
  sqlite.close();
}
