import { readdir, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { FormatError, fileError } from "../format-error.ts";
import { findFolderContents } from "./folder-contents.ts";
import { openFolderPiece } from "./folder-piece.ts";
import type { HeaderReader } from "./header-reader.ts";
import type { OpenOptions, Piece } from "./piece.ts";
import { SourceFile } from "./source-file.ts";
import { openTraditionalPiece } from "./traditional-piece.ts";

export const isInfoFile = (name: string) => /^info\.rh[ds]$/i.test(name);

/** Opens the piece that a file's header describes: the file itself, or the `.dat` files beside it. */
export async function openPiece(path: string, headers: HeaderReader, options: OpenOptions): Promise<Piece> {
  const file = new SourceFile(path);
  try {
    const status = await stat(path);
    if (!status.isFile()) {
      throw new FormatError(
        "not-intan",
        `${path} is not an ordinary file; choose an .rhd or .rhs recording.`,
      );
    }
    const stored = await headers.read(file, status.size);
    if (status.size === stored.headerBytes) {
      const names = await readdir(dirname(path));
      // Labs often rename `info.rhd` after the session.
      const describesFolder = isInfoFile(basename(path)) || !names.some(isInfoFile);
      const contents = describesFolder && (await findFolderContents(dirname(path), names, stored));
      if (contents) return await openFolderPiece({ path, bytes: status.size }, stored, contents, options);
    }
    return await openTraditionalPiece(file, status.size, stored, options);
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    await file.close();
  }
}
