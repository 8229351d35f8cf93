import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { parsePieceName } from "../piece-name.ts";
import { isIntanName } from "../reading/find-recordings.ts";
import { DESCRIPTION_FILE, EVENTS_FILE, SESSION_FILE } from "../session/session-folder.ts";

/** A header file, with the `.dat` files that lie beside it and may hold its samples. */
export interface Candidate {
  readonly path: string;
  readonly dataFiles: readonly string[];
}

/** Files that are read together: all under a `session.json`, or neighbours that may be pieces of one recording. */
export interface FileSet {
  readonly sessionFolder?: string;
  readonly candidates: Candidate[];
}

/** Gathers the folders of a walk, each after its parent, into sets. */
export class FileSets {
  private readonly sessions = new Map<string, FileSet>();
  /** By the folder that holds the pieces, then by the name before their times; undefined for a name with no time. */
  private readonly neighbours = new Map<string, Map<string | undefined, Candidate[]>>();

  /** Gives the number of header files among the names. */
  add(folder: string, names: readonly string[]): number {
    if (names.includes(SESSION_FILE)) this.sessions.set(folder, { sessionFolder: folder, candidates: [] });
    const dataFiles = names.filter((name) => /\.dat$/i.test(name)).map((name) => join(folder, name));
    const candidates = names.filter(isIntanName).map((name) => ({ path: join(folder, name), dataFiles }));
    const session = this.sessions.get(folder) ?? this.sessions.get(dirname(folder));
    for (const candidate of candidates) {
      if (session) session.candidates.push(candidate);
      else this.addNeighbour(dataFiles.length > 0 ? folder : candidate.path, candidate);
    }
    return candidates.length;
  }

  all(): FileSet[] {
    // Pieces with times in their names join only under one base name. One that was renamed may join any.
    const families = [...this.neighbours.values()].flatMap((byBase) =>
      byBase.has(undefined) ? [[...byBase.values()].flat()] : [...byBase.values()],
    );
    return [...this.sessions.values(), ...families.map((candidates) => ({ candidates }))];
  }

  private addNeighbour(piece: string, candidate: Candidate): void {
    const { base, wallMs } = parsePieceName(basename(piece));
    const byBase = this.neighbours.get(dirname(piece)) ?? new Map<string | undefined, Candidate[]>();
    this.neighbours.set(dirname(piece), byBase);
    const key = wallMs === undefined ? undefined : base;
    if (!byBase.get(key)?.push(candidate)) byBase.set(key, [candidate]);
  }
}

const digest = (text: string) => createHash("sha256").update(text).digest("base64url").slice(0, 12);

function stateOf(path: string): string {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    // The time of change also moves when permissions do, and when a copy has kept its modified time.
    return `${path}${sep}${status?.size} ${status?.mtimeMs} ${status?.ctimeMs}`;
  } catch {
    return path;
  }
}

export function stampOfCandidate({ path, dataFiles }: Candidate): string {
  return digest([path, ...dataFiles].map(stateOf).join("\n"));
}

export function stampOfSet({ sessionFolder }: FileSet, candidateStamps: readonly string[]): string {
  const own = sessionFolder
    ? [SESSION_FILE, EVENTS_FILE, DESCRIPTION_FILE].map((name) => stateOf(join(sessionFolder, name)))
    : [];
  return digest([...own, ...candidateStamps].join("\n"));
}
