import { mkdir, rm, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import type { ExportFormat } from "@rigdeck/formats";
import type { CopyFile } from "@rigdeck/protocol";
import { getEntry } from "../catalog/entries.ts";
import { exportMetadata } from "../catalog/export-metadata.ts";
import { plainName } from "../fetch/addresses.ts";
import type { FetchParts } from "../fetch/offers.ts";
import { gather, needRoom } from "./gather.ts";
import type { ExportOrder } from "./order.ts";
import { exportOnThread } from "./thread.ts";

const ROOM_CHECK_MS = 500;
const EXTENSIONS: Partial<Record<ExportFormat, string>> = { raw: ".dat", nwb: ".nwb", mat: ".mat" };

export interface ExportParts extends FetchParts {
  zone: { name: string };
}

export type Phase = "fetching" | "exporting";

export const outputIn = (folder: string) => join(folder, "out");

/** Carries out an order in a folder of its own, and gives the files that it leaves in `outputIn(folder)`. */
export async function runExport(
  parts: ExportParts,
  order: ExportOrder,
  folder: string,
  { stop, onProgress }: { stop: AbortController; onProgress(phase: Phase, fraction: number): void },
): Promise<{ files: CopyFile[]; warnings: string[] }> {
  const { id, recording, ...asked } = order;
  const { signal } = stop;
  const [scratch, output] = [join(folder, "fetched"), outputIn(folder)];
  await mkdir(folder, { recursive: true });
  // An export's size is not known beforehand.
  const guard = setInterval(
    () => needRoom(folder, 0).catch((error: unknown) => stop.abort(error)),
    ROOM_CHECK_MS,
  );
  try {
    const watch = { signal, onProgress: (fraction: number) => onProgress("fetching", fraction) };
    const { folder: source, recordings, ...placed } = await gather(parts, order, scratch, watch);
    const entry = getEntry(parts.db, id);
    const extension = recordings.length === 1 && EXTENSIONS[order.format];
    if (extension) await mkdir(output);
    const options = {
      ...{ ...asked, ...placed, ...exportMetadata(parts.descriptions.read(id)) },
      destination: extension ? join(output, plainName(entry.name) + extension) : output,
      // An old recording's name gives a clock reading of no zone, and NWB needs one.
      timeZone: entry.kind === "recording" && order.format === "nwb" ? parts.zone.name : undefined,
    };
    onProgress("exporting", 0);
    const result = await exportOnThread({ folder: source, recordings, options }, signal, (fraction) =>
      onProgress("exporting", fraction),
    );
    const files: CopyFile[] = [];
    for (const path of result.files)
      files.push({ path: relative(output, path).replaceAll(sep, "/"), bytes: (await stat(path)).size });
    const warnings = [
      ...(entry.status === "recording"
        ? ["The session was still recording, so this ends with its last closed file."]
        : []),
      ...(options.timeZone ? [`Its start is taken to be in the lab's time zone, ${options.timeZone}.`] : []),
      ...result.warnings,
    ];
    return { files, warnings };
  } finally {
    clearInterval(guard);
    await rm(scratch, { recursive: true, force: true });
  }
}
