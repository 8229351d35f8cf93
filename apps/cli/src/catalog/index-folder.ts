import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount, RigdeckError } from "@rigdeck/protocol";
import { type Api, withConsole } from "../client/api.ts";
import { rigName } from "../client/results.ts";
import { UsageError } from "../terminal/failure.ts";
import { printable, printJson, warn } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";

const ASK_EVERY_MS = 150;

interface Options {
  rig?: string;
  watch?: boolean;
  json?: boolean;
}

/** The console may run on another system than this, so a full path of either kind goes as it is. */
const fullPath = (path: string) => (/^([\\/~]|[a-z]:[\\/])/i.test(path) ? path : resolve(path));

async function untilScanned(api: Api, id: number) {
  const bar = new Progress("Indexing");
  try {
    for (;;) {
      const folder = await api.folders.get.query({ id });
      const { progress } = folder;
      if (progress === null) return folder;
      if (progress === "waiting") bar.update(0, "waiting for another folder");
      else if (!progress.listed) bar.update(0, `${formatCount(progress.files, "file")} found`);
      else
        bar.update(progress.filesDone / (progress.files || 1), `of ${formatCount(progress.files, "file")}`);
      await sleep(ASK_EVERY_MS);
    }
  } finally {
    bar.clear();
  }
}

export async function indexFolder(typed: string, options: Options): Promise<void> {
  if (typed.trim() === "") throw new UsageError("The path is empty: name a folder.");
  const report = await withConsole(async (api) => {
    const place =
      options.rig === undefined ? { path: fullPath(typed) } : { path: typed, rig: rigName(options.rig) };
    const { id } = await api.folders.add.mutate({ ...place, watched: options.watch });
    const {
      failure,
      path,
      rig,
      watched,
      files,
      filesRead,
      entries,
      added,
      problems: count,
    } = await untilScanned(api, id);
    if (failure) throw new RigdeckError(failure.code, failure.message);
    const problems = await api.folders.problems.query({ id, limit: 10_000 });
    if (problems.length < (count ?? 0)) warn(`Only ${problems.length} of ${count} problems are listed.`);
    return { path, rig, watched, files, filesRead, entries: entries ?? 0, added, problems };
  });
  for (const { message } of report.problems) warn(message);
  if (options.json) return printJson(report);
  const { path, entries, added, files, filesRead, problems, watched } = report;
  const found = `${formatCount(entries, "recording")} (${added} new) in ${formatCount(files, "Intan file")} (${filesRead} read)`;
  const unreadable = problems.length > 0 ? `, ${formatCount(problems.length, "problem")}` : "";
  console.log(`${printable(path)}: ${found}${unreadable}.${watched ? " It is watched." : ""}`);
}
