import { dirname, join } from "node:path";
import { Id } from "@rigdeck/protocol";
import { z } from "zod";
import { readJson, replaceJson } from "../store/small-file.ts";
import { Turns } from "../turns.ts";
import { EventReserve } from "./event-reserve.ts";

const Entry = z.object({ id: Id, folder: z.string() });
export type Unfinished = z.infer<typeof Entry>;

const Stored = z.object({ version: z.literal(1), sessions: z.array(Entry) });

/** The sessions that have begun and whose folders are not complete, oldest first: what to look at after a crash. */
export class UnfinishedSessions {
  private readonly writing = new Turns();

  /** With no path, nothing is remembered. */
  static async open(path?: string): Promise<UnfinishedSessions> {
    const sessions = (path && (await readJson(path, Stored))?.sessions) || [];
    const reserve = await EventReserve.open(path && join(dirname(path), "reserve.jsonl"));
    return new UnfinishedSessions(path, sessions, reserve);
  }

  private constructor(
    private readonly path: string | undefined,
    public sessions: readonly Unfinished[],
    readonly reserve: EventReserve,
  ) {}

  /** All but those whose end waits in the reserve. */
  get notEnded(): Unfinished[] {
    return this.sessions.filter(
      ({ id }) => !this.reserve.of(id).some(({ body }) => body.kind === "session-ended"),
    );
  }

  add(session: Unfinished): Promise<void> {
    return this.save([...this.sessions, session]);
  }

  /** A folder that stays listed is merely looked at once more. */
  async remove(folder: string): Promise<void> {
    const id = this.sessions.find((session) => session.folder === folder)?.id;
    if (id) await this.reserve.drop(id);
    await this.save(this.sessions.filter((other) => other.folder !== folder)).catch(() => {});
  }

  private save(sessions: Unfinished[]): Promise<void> {
    this.sessions = sessions;
    return this.writing.take(() =>
      this.path ? replaceJson(this.path, { version: 1, sessions }) : undefined,
    );
  }
}
