import { createHash, type Hash } from "node:crypto";
import { join } from "node:path";
import { systemCode } from "../format-error.ts";
import type { Disk, DiskFile } from "./disk.ts";
import type { Encoder } from "./encoder.ts";

/** A file that the writer has begun. Paths are relative to its folder, with `/` on every system. */
export interface OpenedFile {
  readonly path: string;
  /** The `.rhd` file itself, or the folder that holds this file. */
  readonly piece: string;
  readonly firstTimestamp: number;
}

export interface ClosedFile extends OpenedFile {
  readonly bytes: number;
  readonly sha256: string;
  readonly samples: number;
}

interface HashedFile {
  readonly opened: OpenedFile;
  readonly file: DiskFile;
  readonly hash: Hash;
  bytes: number;
  synced: boolean;
}

/** The open files of one piece. They grow together: an append that fails is taken back from all of them. */
export class PieceFiles {
  samples = 0;
  private readonly files: HashedFile[] = [];
  private torn = false;

  /** Creates the piece as `stem`, or as `stem_2`, `stem_3` and so on if that is taken. A failure leaves nothing. */
  constructor(
    disk: Disk,
    folder: string,
    stem: string,
    files: Encoder["files"],
    readonly firstTimestamp: number,
  ) {
    const inFolder = files.length > 1;
    const add = (piece: string, path: string) => {
      const file = disk.createFile(join(folder, path));
      const opened = { path, piece, firstTimestamp };
      this.files.push({ opened, file, hash: createHash("sha256"), bytes: 0, synced: false });
    };
    const piece = inFolder
      ? claimName(stem, "", (name) => disk.createFolder(join(folder, name)))
      : claimName(stem, ".rhd", (name) => add(name, name));
    try {
      if (inFolder) for (const { name } of files) add(piece, `${piece}/${name}`);
      const preambles = files.map(({ preamble }) => preamble ?? new Uint8Array());
      this.append(preambles, 0);
      if (inFolder) disk.syncFolder(join(folder, piece));
      disk.syncFolder(folder);
    } catch (error) {
      this.close();
      failureOf(() => disk.remove(join(folder, piece)));
      throw error;
    }
  }

  get opened(): OpenedFile[] {
    return this.files.map((file) => file.opened);
  }

  get bytes(): number {
    return this.files.reduce((sum, file) => sum + file.bytes, 0);
  }

  /** Adds one part to each file. Only when all have been taken do they count, and enter the checksums. */
  append(parts: readonly Uint8Array[], samples: number): void {
    this.torn = true;
    for (const [index, { file }] of this.files.entries()) writeAll(file, parts[index]!);
    this.torn = false;
    for (const [index, file] of this.files.entries()) {
      const part = parts[index]!;
      file.hash.update(part);
      file.bytes += part.length;
      file.synced &&= part.length === 0;
    }
    this.samples += samples;
  }

  sync(): void {
    for (const file of this.files.filter(({ synced }) => !synced)) {
      file.file.sync();
      file.synced = true;
    }
  }

  /** Closes every file, whatever fails. A file whose contents cannot be vouched for is left out of `closed`. */
  close(): { closed: ClosedFile[]; failure?: unknown } {
    const closed: ClosedFile[] = [];
    let firstFailure: unknown;
    for (const { opened, file, hash, bytes } of this.files) {
      const unsettled = failureOf(() => {
        if (this.torn) file.truncate(bytes);
        file.sync();
      });
      const unclosed = failureOf(() => file.close());
      firstFailure ??= unsettled ?? unclosed;
      if (!unsettled && !unclosed)
        closed.push({ ...opened, bytes, sha256: hash.digest("hex"), samples: this.samples });
    }
    return { closed, failure: firstFailure };
  }
}

function claimName(stem: string, extension: string, create: (name: string) => void): string {
  for (let attempt = 1; ; attempt++) {
    const name = attempt === 1 ? `${stem}${extension}` : `${stem}_${attempt}${extension}`;
    const failure = failureOf(() => create(name));
    if (!failure) return name;
    if (systemCode(failure) !== "EEXIST") throw failure;
  }
}

function writeAll(file: DiskFile, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    const taken = file.write(done === 0 ? bytes : bytes.subarray(done));
    if (taken === 0) throw new Error("the disk takes no more bytes");
    done += taken;
  }
}

function failureOf(action: () => void): unknown {
  try {
    action();
    return undefined;
  } catch (error) {
    return error;
  }
}
