import type { EventEmitter } from "node:events";
import type { IncomingMessage } from "node:http";
import type { Gate } from "./gate.ts";
import type { Caller } from "./roles.ts";

/** Nothing tells of a credential's expiry. */
const REVIEW_MS = 5000;

interface Stream {
  request: IncomingMessage;
  caller: Caller;
  end(): void;
}

/** Sockets, subscriptions and downloads outlast the check of their credential. They end when it does, or changes. */
export class Streams {
  private readonly open = new Set<Stream>();
  private readonly timer = setInterval(() => this.review(), REVIEW_MS).unref();

  constructor(private readonly gate: Pick<Gate, "callerOf">) {}

  /** Keeps an eye on a stream until `carrier` emits `close`. */
  add(carrier: EventEmitter, stream: Stream): void {
    this.open.add(stream);
    carrier.once("close", () => this.open.delete(stream));
  }

  review(): void {
    for (const stream of this.open) void this.check(stream);
  }

  close(): void {
    clearInterval(this.timer);
  }

  private async check(stream: Stream): Promise<void> {
    const now = await this.gate.callerOf(stream.request).catch(() => undefined);
    if (now?.role !== stream.caller.role || now.name !== stream.caller.name) stream.end();
  }
}
