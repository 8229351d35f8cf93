import { readdir, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { codeOf, messageOf, newId, type ScanItem, type ScanProgress } from "@rigdeck/protocol";
import { FormatError, fileError } from "../format-error.ts";
import { missingHeaderIn } from "../reading/find-recordings.ts";
import { joinPieces } from "../reading/join-pieces.ts";
import { joinedRecording } from "../reading/joined-recording.ts";
import type { Piece } from "../reading/piece.ts";
import { type Problem, problemAt, walk } from "../reading/walk.ts";
import { SESSION_FILE } from "../session/session-folder.ts";
import { type Candidate, type FileSet, FileSets, stampOfCandidate, stampOfSet } from "./file-sets.ts";
import { recordingFinding, sessionFinding } from "./findings.ts";
import type { PieceCache } from "./piece-cache.ts";

/** Between items come pauses (undefined), one for each folder and file, at which the caller may rest or stop. */
type Steps<Result = void> = AsyncGenerator<ScanItem | undefined, Result>;

/** Trouble that may pass without the file changing. Its set gets a stamp that never recurs, and so is read again. */
const MAY_PASS = new Set(["read-failed", "no-permission", "file-changed", "not-found"]);

async function foldersAt(root: string, problems: Problem[]) {
  if (!isAbsolute(root))
    throw new FormatError("bad-value", `${root} is not a full path; give it from the root or drive.`);
  try {
    const isFolder = (await stat(root)).isDirectory();
    const names = await readdir(isFolder ? root : dirname(root));
    if (isFolder) return walk(resolve(root), problems);
    return [
      {
        folder: dirname(root),
        names: names.filter((name) => name === basename(root) || /\.dat$/i.test(name)),
      },
    ];
  } catch (error) {
    throw fileError("read", root, error);
  }
}

/** One pass over a folder. It only reads, and fails only if the folder itself cannot be read. */
export class FolderScan {
  readonly progress: ScanProgress = { listed: false, files: 0, filesDone: 0, filesRead: 0 };

  constructor(
    private readonly root: string,
    private readonly knownStamps: ReadonlySet<string>,
    private readonly cache: PieceCache,
  ) {}

  async *steps(): Steps {
    const sets = new FileSets();
    const problems: Problem[] = [];
    for await (const { folder, names } of await foldersAt(this.root, problems)) {
      this.progress.files += sets.add(folder, names);
      problems.push(...missingHeaderIn(folder, names));
      yield;
    }
    this.progress.listed = true;
    if (problems.length > 0) yield { kind: "read", stamp: newId(), problems };
    for (const set of sets.all()) {
      const filesDone = this.progress.filesDone + set.candidates.length;
      yield* this.visit(set);
      this.progress.filesDone = filesDone;
    }
  }

  private async *visit(set: FileSet): Steps {
    // Stamped before it is read, so that a file which grows meanwhile is read again next time.
    const stamps = new Map<Candidate, string>();
    for (const candidate of set.candidates) {
      stamps.set(candidate, stampOfCandidate(candidate));
      yield;
    }
    const stamp = stampOfSet(set, [...stamps.values()]);
    if (this.knownStamps.has(stamp)) return yield { kind: "unchanged", stamp };

    const problems: Problem[] = [];
    const isTaken = set.sessionFolder ? yield* this.readSession(set.sessionFolder, problems) : undefined;
    yield* this.readRecordings(
      [...stamps].filter(([{ path }]) => !isTaken?.(path)),
      problems,
    );
    yield {
      kind: "read",
      stamp: problems.some(({ code }) => MAY_PASS.has(code)) ? newId() : stamp,
      problems,
    };
  }

  /** Gives the test of whether a file is the session's. Without a usable `session.json`, they count as old recordings. */
  private async *readSession(
    folder: string,
    problems: Problem[],
  ): Steps<((path: string) => boolean) | undefined> {
    const found = await sessionFinding(folder, problems).catch((error: unknown) => {
      const path = join(folder, SESSION_FILE);
      const isDamaged = codeOf(error) === "bad-session";
      problems.push(
        isDamaged ? { path, code: "bad-session", message: messageOf(error) } : problemAt(path, error),
      );
    });
    if (!found) return undefined;
    yield { kind: "found", finding: found.finding };
    return (path) => found.finding.session.status === "recording" || found.listed.has(path);
  }

  private async *readRecordings(candidates: [Candidate, string][], problems: Problem[]): Steps {
    const pieces: Piece[] = [];
    for (const [{ path }, stamp] of candidates) {
      const cached = this.cache.find(stamp);
      if (!cached) this.progress.filesRead++;
      try {
        pieces.push(cached ?? (await this.cache.open(path, stamp)));
      } catch (error) {
        problems.push(problemAt(path, error));
      }
      this.progress.filesDone++;
      yield;
    }
    for (const chain of joinPieces(pieces)) {
      const first = chain[0]!;
      const id = await this.cache
        .idOf(first)
        .catch((error: unknown) => void problems.push(problemAt(first.path, error)));
      if (id) yield { kind: "found", finding: recordingFinding(joinedRecording(chain), id) };
    }
  }
}
