import { formatDuration, RigdeckError } from "@rigdeck/protocol";

/** Past this many senders, the one that was heard longest ago is forgotten. */
const MAX_KEYS = 100_000;

export class TooManyRequests extends RigdeckError {
  constructor(
    cause: string,
    readonly retryAfterSeconds: number,
  ) {
    super("too-many-requests", `${cause}: try again in ${formatDuration(retryAfterSeconds)}.`);
  }
}

/** Allows each key `burst` at once, and then `perSecond`. */
export class Rate {
  private readonly spent = new Map<string, { amount: number; atMs: number }>();

  constructor(
    private readonly terms: { burst: number; perSecond: number },
    private readonly cause: string,
  ) {}

  /** Fails with `too-many-requests`. */
  take(key: string): void {
    const amount = this.spentBy(key) + 1;
    const excess = amount - this.terms.burst;
    if (excess > 0) throw new TooManyRequests(this.cause, Math.ceil(excess / this.terms.perSecond));
    this.note(key, amount);
  }

  giveBack(key: string): void {
    this.note(key, this.spentBy(key) - 1);
  }

  private spentBy(key: string): number {
    const { amount, atMs } = this.spent.get(key) ?? { amount: 0, atMs: 0 };
    return Math.max(0, amount - ((performance.now() - atMs) / 1000) * this.terms.perSecond);
  }

  private note(key: string, amount: number): void {
    this.spent.delete(key);
    this.spent.set(key, { amount, atMs: performance.now() });
    if (this.spent.size > MAX_KEYS) this.spent.delete(this.spent.keys().next().value!);
  }
}

/** Allows each key to hold `most` of something at a time. */
export class Places {
  private readonly held = new Map<string, number>();

  constructor(
    private readonly most: number,
    private readonly things: string,
    private readonly code = "too-many-requests",
  ) {}

  /** Gives the function that frees the place, to be called once. */
  take(key: string): () => void {
    const held = this.held.get(key) ?? 0;
    if (held >= this.most) {
      const message = `One person or token may have ${this.most} ${this.things} at most: close some pages first.`;
      throw new RigdeckError(this.code, message);
    }
    this.held.set(key, held + 1);
    return () => {
      const left = this.held.get(key)! - 1;
      if (left > 0) this.held.set(key, left);
      else this.held.delete(key);
    };
  }
}

export type Limits = ReturnType<typeof newLimits>;

/** What one person, token, rig or address may use. All lie well above real use. */
export const newLimits = () => ({
  calls: new Rate({ burst: 2000, perSecond: 200 }, "Too many requests came with this credential"),
  openCalls: new Rate({ burst: 1000, perSecond: 20 }, "Too many requests came from this address"),
  messages: new Rate({ burst: 10_000, perSecond: 1000 }, "Too many messages came with this credential"),
  guessesFromAddress: new Rate({ burst: 30, perSecond: 1 / 20 }, "Too many sign-ins from here have failed"),
  guessesAtAccount: new Rate({ burst: 10, perSecond: 1 / 60 }, "Too many wrong passwords were tried"),
  sockets: new Places(128, "sockets"),
  subscriptions: new Places(512, "subscriptions"),
  views: new Places(1024, "views", "too-many-views"),
});
