import { z } from "zod";
import { readJson, replaceJson } from "../store/small-file.ts";
import { Turns } from "../turns.ts";

const Stored = z.object({ version: z.literal(1), folders: z.array(z.string()) });

/** The folders of sessions that have begun and not ended, oldest first: what to look at after a crash. */
export class UnfinishedSessions {
  private readonly writing = new Turns();

  /** With no path, nothing is remembered. */
  static async open(path?: string): Promise<UnfinishedSessions> {
    return new UnfinishedSessions(path, (path && (await readJson(path, Stored))?.folders) || []);
  }

  private constructor(
    private readonly path: string | undefined,
    public folders: readonly string[],
  ) {}

  add(folder: string): Promise<void> {
    return this.save([...this.folders, folder]);
  }

  /** A folder that stays listed is merely looked at once more. */
  remove(folder: string): Promise<void> {
    return this.save(this.folders.filter((other) => other !== folder)).catch(() => {});
  }

  private save(folders: string[]): Promise<void> {
    this.folders = folders;
    return this.writing.take(() => (this.path ? replaceJson(this.path, { version: 1, folders }) : undefined));
  }
}
