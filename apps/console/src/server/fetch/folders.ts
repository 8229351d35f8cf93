import { setTimeout as sleep } from "node:timers/promises";
import { listSideFiles, readPart } from "@rigdeck/formats";
import { type CopyFile, codeOf, MAX_PART_BYTES, newId, RigdeckError } from "@rigdeck/protocol";
import type { Commander } from "../rigs/commander.ts";

/** Time enough for a sleeping disk to spin up. */
const DISK_DEADLINE_MS = 60_000;
const WRITER_PATIENCE_MS = 30_000;
const BY = "The console";

/** A copy's folder, on whichever computer it lies. */
export interface Folder {
  sideFiles(sessionId: string): Promise<CopyFile[]>;
  /** At most `MAX_PART_BYTES`. Fewer come only where the file ends. */
  read(path: string, start: number, bytes: number): Promise<Buffer>;
}

/** A network disk that has gone away keeps its callers waiting, and cannot be told to stop. */
export function withinDeadline<T>(folder: string, work: Promise<T>, ms = DISK_DEADLINE_MS): Promise<T> {
  return new Promise((resolve, reject) => {
    const message = `The disk of ${folder} does not answer: check it and its network.`;
    const timer = setTimeout(() => reject(new RigdeckError("unreachable", message)), ms).unref();
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export const localFolder = (folder: string): Folder => ({
  sideFiles: (sessionId) => withinDeadline(folder, listSideFiles(folder, sessionId)),
  read: (path, start, bytes) => withinDeadline(folder, readPart(folder, path, start, bytes)),
});

/** Reads the rigs' files. The console asks for a part by a command, and the rig brings it over HTTP. */
export class RigFiles {
  private readonly awaited = new Map<string, { rig: string; bytes: number; part?: Buffer }>();

  constructor(private readonly commander: Pick<Commander, "send">) {}

  /** `patienceMs` is how long a read waits for a rig whose writer is behind, before it fails with `writer-behind`. */
  folderOn(rig: string, folder: string, patienceMs = WRITER_PATIENCE_MS): Folder {
    const { commander } = this;
    return {
      sideFiles: async (sessionId) =>
        (await commander.send(rig, { name: "listSideFiles", input: { folder, sessionId }, by: BY })).files,
      read: async (path, start, bytes) => {
        for (const untilMs = performance.now() + patienceMs; ; await sleep(500, undefined, { ref: false })) {
          try {
            return await this.askFor(rig, { folder, path, start, bytes });
          } catch (error) {
            if (codeOf(error) !== "writer-behind" || performance.now() >= untilMs) throw error;
          }
        }
      },
    };
  }

  /** Takes the body of a rig's upload. It names no file, so it can go nowhere but to whoever asked for it. */
  async receive(rig: string, partId: string, body: AsyncIterable<Buffer>): Promise<void> {
    const wanted = this.awaited.get(partId);
    if (wanted?.rig !== rig)
      throw new RigdeckError("not-found", `The console awaits no such part of ${rig}.`);
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of body) {
      bytes += chunk.length;
      if (bytes > wanted.bytes)
        throw new RigdeckError("too-large", `The part is longer than the ${wanted.bytes} bytes asked for.`);
      chunks.push(chunk);
    }
    wanted.part = Buffer.concat(chunks, bytes);
  }

  private async askFor(rig: string, range: { folder: string; path: string; start: number; bytes: number }) {
    const partId = newId();
    this.awaited.set(partId, { rig, bytes: range.bytes });
    try {
      await this.commander.send(rig, { name: "sendPart", input: { partId, ...range }, by: BY });
      const { part } = this.awaited.get(partId)!;
      if (part) return part;
      throw new RigdeckError(
        "bad-reply",
        `${rig} sent its file to another console: join it to this one again.`,
      );
    } finally {
      this.awaited.delete(partId);
    }
  }
}

/** The bytes from `start` to before `end`, or to where the file ends. It reads one part ahead, and no more. */
export async function* partsOf(
  read: (start: number, bytes: number) => Promise<Buffer>,
  { start = 0, end = Infinity, partBytes = MAX_PART_BYTES },
): AsyncGenerator<Buffer> {
  const ask = (from: number) => {
    const bytes = Math.min(partBytes, end - from);
    if (bytes <= 0) return undefined;
    const coming = read(from, bytes);
    // The caller may leave before it comes.
    coming.catch(() => {});
    return { coming, from, bytes };
  };
  for (let next = ask(start); next; ) {
    const part: Buffer = await next.coming;
    next = part.length === next.bytes ? ask(next.from + next.bytes) : undefined;
    if (part.length > 0) yield part;
  }
}
