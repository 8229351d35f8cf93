import { open, readFile } from "node:fs/promises";
import { RigEvent } from "@rigdeck/protocol";
import { Turns } from "../turns.ts";

/** Some thousands of events, or twenty closings of a folder with a file for each of 256 channels. */
const RESERVE_BYTES = 1 << 20;

function parseLines(text: string): RigEvent[] {
  return text.split("\n").flatMap((line) => {
    try {
      return [RigEvent.parse(JSON.parse(line))];
    } catch {
      return [];
    }
  });
}

/**
 * The events that a session's folder would not take, until it does. Their file is made at its full size beforehand
 * and overwritten in place, which needs no room: the agent's own disk is often the one that is full.
 * What does not fit, or cannot be written even so, waits in memory alone.
 */
export class EventReserve {
  private readonly writing = new Turns();

  /** With no path, all of it is in memory. */
  static async open(path?: string): Promise<EventReserve> {
    const text = path ? await readFile(path, "utf8").catch(() => "") : "";
    const reserve = new EventReserve(path, parseLines(text));
    if (text === "") await reserve.save("w");
    return reserve;
  }

  private constructor(
    private readonly path: string | undefined,
    private events: RigEvent[],
  ) {}

  of(sessionId: string): RigEvent[] {
    return this.events.filter((event) => event.sessionId === sessionId);
  }

  add(event: RigEvent): Promise<void> {
    this.events.push(event);
    return this.save("r+");
  }

  async drop(sessionId: string): Promise<void> {
    if (this.of(sessionId).length === 0) return;
    this.events = this.events.filter((event) => event.sessionId !== sessionId);
    await this.save("r+");
  }

  private async save(flags: "w" | "r+"): Promise<void> {
    const { path } = this;
    if (!path) return;
    const write = async () => {
      const bytes = Buffer.alloc(RESERVE_BYTES, " ");
      bytes.write(this.events.map((event) => `${JSON.stringify(event)}\n`).join(""));
      const file = await open(path, flags);
      try {
        await file.writeFile(bytes);
        await file.datasync();
      } finally {
        await file.close();
      }
    };
    await this.writing.take(write).catch(() => {});
  }
}
