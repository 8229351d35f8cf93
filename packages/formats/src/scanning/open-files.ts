import { join } from "node:path";
import { FormatError } from "../format-error.ts";
import { isIntanName } from "../reading/find-recordings.ts";
import { HeaderReader } from "../reading/header-reader.ts";
import { joinedRecording } from "../reading/joined-recording.ts";
import { openPiece } from "../reading/open-piece.ts";
import type { Piece } from "../reading/piece.ts";
import type { Recording } from "../reading/recording.ts";

/**
 * Opens a recording whose files are known, in order and from `folder`, as a session or the catalog lists them.
 * It looks at nothing else in the folder, and fails if a piece is missing.
 */
export async function openRecordingFiles(
  folder: string,
  files: readonly { readonly path: string }[],
): Promise<Recording> {
  const headers = new HeaderReader();
  const pieces: Piece[] = [];
  for (const { path } of files) {
    if (isIntanName(path)) pieces.push(await openPiece(join(folder, path), headers, {}));
  }
  if (pieces.length === 0) throw new FormatError("no-recording", `No Intan file is listed for ${folder}.`);
  return joinedRecording(pieces);
}
