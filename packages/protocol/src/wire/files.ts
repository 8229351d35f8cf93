import { z } from "zod";
import { CopyFile } from "../catalog/findings.ts";
import { Id } from "../fields.ts";

/** A rig that is asked for a part PUTs its bytes to `PARTS_PATH/ID`, with its name and secret as HTTP Basic. */
export const PARTS_PATH = "/api/parts";
export const MAX_PART_BYTES = 4 * 1024 * 1024;

/** Of the side files that a session's folder shows, and of the files in one removal. Both must fit a message. */
export const MAX_FILES_AT_ONCE = 1000;

const SessionFolder = z.object({ folder: z.string(), sessionId: Id });

/** How the console gets at the files of a rig, which only dials out. */
export const fileCommands = {
  /** What lies in a session's folder besides the closed files that its `session.json` lists. */
  listSideFiles: { input: SessionFolder, output: z.object({ files: z.array(CopyFile) }) },
  /** Answers when the console has the part, which is shorter at the file's end. Fails with `writer-behind`. */
  sendPart: {
    input: z.object({
      partId: Id,
      folder: z.string(),
      path: CopyFile.shape.path,
      start: z.int().nonnegative(),
      bytes: z.int().positive().max(MAX_PART_BYTES),
    }),
    output: z.object({}),
  },
  /** Of a session that has ended, in this order. A file whose `bytes` are given and differ stops the removal. */
  removeFiles: {
    input: SessionFolder.extend({
      files: z.array(CopyFile.partial({ bytes: true })).max(MAX_FILES_AT_ONCE),
    }),
    output: z.object({}),
  },
};
