import { access } from "node:fs/promises";
import { join } from "node:path";
import {
  ARCHIVE_COPY_FILE,
  listSideFiles,
  readPart,
  removeSessionFiles,
  SESSION_FILE,
} from "@rigdeck/formats";
import { type CommandInput, RigdeckError } from "@rigdeck/protocol";
import { MAX_BACKLOG_SECONDS } from "./folder-scans.ts";

const INTAN_FILE = /\.(rhd|rhs|dat)$/i;

export type FileCommands = ReturnType<typeof fileCommands>;

const exists = (path: string) =>
  access(path).then(
    () => true,
    () => false,
  );

/** The rig's side of uploads, downloads and deletions. The console decides what is sent, and how fast. */
export function fileCommands(
  load: () => { backlogSeconds: number },
  putPart: (partId: string, part: Buffer) => Promise<void>,
) {
  return {
    listSideFiles: async ({ folder, sessionId }: CommandInput<"listSideFiles">) => ({
      files: await listSideFiles(folder, sessionId),
    }),

    async sendPart({ partId, folder, path, start, bytes }: CommandInput<"sendPart">) {
      if (load().backlogSeconds > MAX_BACKLOG_SECONDS) {
        const message =
          "The rig's disk is behind with its recording, and sends no files until it has caught up.";
        throw new RigdeckError("writer-behind", message);
      }
      if (!INTAN_FILE.test(path) && !(await exists(join(folder, SESSION_FILE)))) {
        const message = `${join(folder, path)} is not in a session's folder: check that its disk is connected.`;
        throw new RigdeckError("not-found", message);
      }
      await putPart(partId, await readPart(folder, path, start, bytes));
    },

    async removeFiles({ folder, sessionId, files }: CommandInput<"removeFiles">) {
      // Through a mount, what the console takes for two copies may be one.
      if (await exists(join(folder, ARCHIVE_COPY_FILE)))
        throw new RigdeckError(
          "is-archive",
          `${folder} is the archive's own copy, so the rig leaves it alone.`,
        );
      await removeSessionFiles(folder, sessionId, files);
    },
  };
}
