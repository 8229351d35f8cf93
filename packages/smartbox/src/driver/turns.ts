import { BoardError } from "../board-error.ts";
import type { Transport } from "../transport/transport.ts";

/** A board that keeps this many calls waiting is not getting through them; more are refused. */
const MAX_WAITING = 1000;

/** Failures that are how a pulled cable looks, above all through the maker's library, which goes on polling. */
const SIGNS_OF_UNPLUGGING = ["silent", "timeout", "transfer-failed", "fifo-overflow"];

/** Gives the transport to one piece of work at a time, in the order asked. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(private readonly transport: Transport) {}

  async take<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.waiting >= MAX_WAITING) {
      throw new BoardError("busy", "The board has too many requests waiting; send them more slowly.");
    }
    this.waiting++;
    const result = this.last.then(work).catch((error) => this.explain(error));
    this.last = result.catch(() => {}).finally(() => this.waiting--);
    return result;
  }

  private async explain(error: unknown): Promise<never> {
    const suspect = error instanceof BoardError && SIGNS_OF_UNPLUGGING.includes(error.code);
    if (!suspect || (await this.transport.isFrontPanelEnabled().catch(() => false))) throw error;
    throw new BoardError(
      "unplugged",
      "The board was unplugged or lost power; check its USB and power cables.",
      {
        cause: error,
      },
    );
  }
}
