import { Id } from "@rigdeck/protocol";
import { z } from "zod";
import { readJson, replaceJson } from "../store/small-file.ts";
import { Turns } from "../turns.ts";

const Entry = z.object({ id: Id, folder: z.string() });
export type Unfinished = z.infer<typeof Entry>;

const Stored = z.object({ version: z.literal(1), sessions: z.array(Entry) });

/** The sessions that have begun and not ended, oldest first: what to look at after a crash. */
export class UnfinishedSessions {
  private readonly writing = new Turns();

  /** With no path, nothing is remembered. */
  static async open(path?: string): Promise<UnfinishedSessions> {
    return new UnfinishedSessions(path, (path && (await readJson(path, Stored))?.sessions) || []);
  }

  private constructor(
    private readonly path: string | undefined,
    public sessions: readonly Unfinished[],
  ) {}

  get folders(): string[] {
    return this.sessions.map(({ folder }) => folder);
  }

  add(session: Unfinished): Promise<void> {
    return this.save([...this.sessions, session]);
  }

  /** A folder that stays listed is merely looked at once more. */
  remove(folder: string): Promise<void> {
    return this.save(this.sessions.filter((other) => other.folder !== folder)).catch(() => {});
  }

  private save(sessions: Unfinished[]): Promise<void> {
    this.sessions = sessions;
    return this.writing.take(() =>
      this.path ? replaceJson(this.path, { version: 1, sessions }) : undefined,
    );
  }
}
