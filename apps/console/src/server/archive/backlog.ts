import { codeOf, messageOf } from "@rigdeck/protocol";

/** More would hardly be faster, and each can hold one of Node's four file threads while a network disk hangs. */
const AT_ONCE = 2;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 60_000;

export interface Waiting {
  readonly sessionId: string;
  readonly rig: string;
  /** Since when its oldest file that is not in the archive has waited. */
  sinceUtcMs: number;
  /** Why the last try failed. */
  problem: { code: string; message: string } | null;
}

interface Item extends Waiting {
  /** When more came during the turn under way, which that turn does not know of. */
  moreSinceUtcMs?: number;
  failures: number;
  retryUtcMs: number;
}

interface Parts {
  /** One turn. Gives whether anything is left. */
  take(sessionId: string): Promise<boolean>;
  canTakeFrom(rig: string): boolean;
  now(): number;
}

/** The sessions that wait for the archive, each once. They take turns, and a rig sends one at a time. */
export class Backlog {
  private readonly items = new Map<string, Item>();
  private readonly underWay = new Map<string, Item>();

  constructor(private readonly parts: Parts) {}

  get waiting(): Readonly<Waiting>[] {
    return [...this.items.values()];
  }

  find(sessionId: string): Readonly<Waiting> | undefined {
    return this.items.get(sessionId);
  }

  add(sessionId: string, rig: string, sinceUtcMs = this.parts.now()): void {
    const known = this.items.get(sessionId);
    if (!known)
      this.items.set(sessionId, { sessionId, rig, sinceUtcMs, problem: null, failures: 0, retryUtcMs: 0 });
    else if (this.underWay.get(known.rig) === known) known.moreSinceUtcMs ??= sinceUtcMs;
  }

  remove(sessionId: string): void {
    this.items.delete(sessionId);
  }

  /** Ends the rest that follows a failure, when its cause may have gone. */
  retryNow(): void {
    for (const item of this.items.values()) item.retryUtcMs = 0;
  }

  /** Starts whatever can start. Each turn that ends does so again. */
  advance(): void {
    const { canTakeFrom, now } = this.parts;
    for (const item of this.items.values()) {
      if (this.underWay.size >= AT_ONCE) return;
      const isResting = item.retryUtcMs > now() && item.retryUtcMs <= now() + LAST_RETRY_MS;
      if (isResting || this.underWay.has(item.rig) || !canTakeFrom(item.rig)) continue;
      this.underWay.set(item.rig, item);
      void this.turn(item);
    }
  }

  private async turn(item: Item): Promise<void> {
    let isLeft = true;
    try {
      isLeft = await this.parts.take(item.sessionId);
      Object.assign(item, { problem: null, failures: 0 });
    } catch (error) {
      item.problem = { code: codeOf(error), message: messageOf(error) };
      // A writer that is behind is no failure, and has usually caught up in a moment.
      const doublings = item.problem.code === "writer-behind" ? 0 : item.failures++;
      item.retryUtcMs = this.parts.now() + Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** doublings);
    }
    const { moreSinceUtcMs } = item;
    if (!isLeft && moreSinceUtcMs !== undefined) item.sinceUtcMs = moreSinceUtcMs;
    item.moreSinceUtcMs = undefined;
    const isWanted = this.items.delete(item.sessionId) && (isLeft || moreSinceUtcMs !== undefined);
    if (isWanted) this.items.set(item.sessionId, item);
    this.underWay.delete(item.rig);
    setImmediate(() => this.advance());
  }
}
