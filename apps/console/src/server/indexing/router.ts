import { fileError } from "@rigdeck/formats";
import { RigdeckError, RigName, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, router } from "../api/trpc.ts";
import { FolderPath, fullPath, fullPathOnRig } from "../storage/typed-path.ts";
import { lookFor } from "./look-for.ts";
import { folderReport, listFolders, problemsOf } from "./reports.ts";

const One = z.object({ id: z.int() });

const NewFolder = z.object({
  path: FolderPath,
  rig: RigName.nullable().default(null).describe("null: the console's computer"),
  watched: z.boolean().optional(),
});

/** A mistyped path is refused at once, and so leaves no folder behind. */
async function ownPath(typed: string): Promise<string> {
  const path = fullPath(typed);
  await lookFor(path).catch((error: unknown) => {
    if (error instanceof RigdeckError) throw error;
    throw fileError("read", `${path} on the console's computer`, error);
  });
  return path;
}

export const foldersRouter = router({
  list: admin.query(({ ctx }) => listFolders(ctx.lab)),
  get: admin.input(One).query(({ ctx, input }) => folderReport(ctx.lab, input.id)),
  problems: admin
    .input(One.extend({ limit: wholeBetween(1, 10_000).default(1000) }))
    .query(({ ctx, input }) => problemsOf(ctx.lab.db, input.id, input.limit)),

  /** Answers when the scan has begun; `get` shows how far it is. */
  add: admin.input(NewFolder).mutation(async ({ ctx: { lab }, input }) => {
    if (input.rig !== null) lab.fleet.get(input.rig);
    const path = input.rig === null ? await ownPath(input.path) : fullPathOnRig(input.path);
    return { id: lab.indexer.add({ ...input, path }) };
  }),
  scan: admin.input(One).mutation(({ ctx, input }) => void ctx.lab.indexer.scan(input.id)),
  watch: admin
    .input(One.extend({ watched: z.boolean() }))
    .mutation(({ ctx, input }) => ctx.lab.indexer.setWatched(input.id, input.watched)),
  remove: admin
    .input(One)
    .mutation(({ ctx, input }) => ({ entriesRemoved: ctx.lab.indexer.remove(input.id) })),
});
