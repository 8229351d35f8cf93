import { Worker } from "node:worker_threads";
import {
  messageOf,
  RigdeckError,
  type SignalCommand,
  type SignalInput,
  type SignalOutput,
} from "@rigdeck/protocol";

export type Call = { id: number; name: SignalCommand; input: unknown };
export type Reply = { id: number } & ({ output: unknown } | { code: string; message: string });

const ANSWER_WITHIN_MS = 60_000;
const MAX_WAITING = 64;

/** Reads signals from the console's own disks, on a thread that starts with the first call. */
export class SignalThread {
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private worker: Worker | undefined;
  private nextId = 0;

  constructor(private readonly overviewsFolder: string) {}

  async ask<Name extends SignalCommand>(name: Name, input: SignalInput<Name>): Promise<SignalOutput<Name>> {
    if (this.waiting.size >= MAX_WAITING) {
      throw new RigdeckError("busy", "The console's disks are slow to answer: try again in a moment.");
    }
    const call: Call = { id: this.nextId++, name, input };
    this.worker ??= this.start();
    this.worker.postMessage(call);
    const timer = setTimeout(
      () => this.close("A disk does not answer: check it and its network."),
      ANSWER_WITHIN_MS,
    );
    const reply = await new Promise<Reply>((resolve) => this.waiting.set(call.id, resolve));
    clearTimeout(timer);
    this.waiting.delete(call.id);
    if ("code" in reply) throw new RigdeckError(reply.code, reply.message);
    return reply.output as SignalOutput<Name>;
  }

  /** Fails the calls under way. A later one starts a new thread. */
  close(message = "The console is shutting down."): void {
    void this.worker?.terminate();
    this.worker = undefined;
    for (const [id, answer] of this.waiting) answer({ id, code: "read-failed", message });
  }

  private start(): Worker {
    const worker = new Worker(new URL("./console-signals.worker.js", import.meta.url), {
      workerData: this.overviewsFolder,
    })
      .on("message", (reply: Reply) => this.waiting.get(reply.id)?.(reply))
      .on("error", (error) =>
        this.close(`The thread that reads signals failed (${messageOf(error)}): try again.`),
      );
    worker.unref();
    return worker;
  }
}
