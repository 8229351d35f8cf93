import { newId } from "@rigdeck/protocol";
import { refreshSearch } from "../search.ts";
import { sessions } from "../tables.ts";

/** Puts an entry without files into the catalog. `startedAt` is a clock reading, with or without an offset. */
export function addEntry(db, { startedAt = "2024-03-09T14:30:00", seconds = 60, ...columns } = {}) {
  const id = columns.id ?? newId();
  const startedWallMs = Date.parse(`${startedAt.slice(0, 19)}Z`);
  db.insert(sessions)
    .values({
      ...{ id, startedAt, startedWallMs, startSource: "rig", startedBy: "", emulated: false, path: "" },
      ...{
        status: "complete",
        sampleRateHz: 1000,
        amplifierChannels: 32,
        subject: "",
        project: "",
        notes: "",
      },
      startedUtcMs: startedAt.length > 19 ? Date.parse(startedAt) : startedWallMs,
      samples: Math.round(seconds * (columns.sampleRateHz ?? 1000)),
      ...columns,
    })
    .run();
  refreshSearch(db, id);
  return id;
}
