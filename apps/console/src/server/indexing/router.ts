import { homedir } from "node:os";
import { isAbsolute, resolve, win32 } from "node:path";
import { fileError } from "@rigdeck/formats";
import { RigdeckError, RigName, textUpTo, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, router } from "../api/trpc.ts";
import { lookFor } from "./look-for.ts";
import { folderReport, listFolders, problemsOf } from "./reports.ts";

const One = z.object({ id: z.int() });

const NewFolder = z.object({
  // Windows puts quotes around a copied path.
  path: textUpTo(4096)
    .trim()
    .overwrite((path) => path.replace(/^(["'])(.*)\1$/, "$2"))
    .regex(/^\P{Cc}+$/u, { error: "must be a folder's path" }),
  rig: RigName.nullable().default(null).describe("null: the console's computer"),
  watched: z.boolean().optional(),
});

const notFull = (path: string) =>
  new RigdeckError(
    "bad-value",
    `${path} is not a full path: give it from the root or the drive, like /data/2019 or D:\\data.`,
  );

/** A mistyped path is refused at once, and so leaves no folder behind. */
async function ownPath(typed: string): Promise<string> {
  const path = typed.replace(/^~(?=$|[\\/])/, homedir);
  if (!isAbsolute(path)) throw notFull(path);
  await lookFor(path).catch((error: unknown) => {
    if (error instanceof RigdeckError) throw error;
    throw fileError("read", `${path} on the console's computer`, error);
  });
  return resolve(path);
}

/** The rig's system is not known here; Windows' rules take the full paths of both kinds. */
function rigPath(typed: string): string {
  if (!win32.isAbsolute(typed)) throw notFull(typed);
  return typed.replace(/(?<=[^:\\/])[\\/]+$/, "");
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
    const path = input.rig === null ? await ownPath(input.path) : rigPath(input.path);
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
