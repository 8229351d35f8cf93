import { parentPort, Worker } from "node:worker_threads";
import { codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";

/** The methods of an object on another thread. */
export type Remote<Host> = {
  [Name in keyof Host]: Host[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

export interface Thread<Host> {
  readonly call: Remote<Host>;
  /** Ends the thread wherever it is. A later call starts a new one. */
  end(): void;
}

export interface ThreadListener<Notice> {
  notice(notice: Notice): void;
  /** The thread threw or was found dead. Its state is gone, and calls under way have failed. */
  died(reason: string): void;
}

export type StartThread<Host, Notice> = (listener: ThreadListener<Notice>) => Thread<Host>;

type Request = { id: number; method: string; args: unknown[] };
type Reply<Notice> =
  { id: number; value: unknown } | { id: number; code: string; message: string } | { notice: Notice };

/** Runs the bundled `NAME.worker.js`, which calls `serve`, from the first call on. */
export function workerThread<Host, Notice>(name: string): StartThread<Host, Notice> {
  return (listener) => {
    const waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
    let worker: Worker | undefined;
    let nextId = 0;

    function end(reason = `The ${name} thread was ended.`) {
      worker?.removeAllListeners().on("error", () => {});
      worker?.unref();
      void worker?.terminate();
      worker = undefined;
      for (const { reject } of waiting.values()) reject(new RigdeckError("thread-died", reason));
      waiting.clear();
    }

    function died(cause: string) {
      const reason = `The ${name} thread failed (${cause}).`;
      end(reason);
      listener.died(reason);
    }

    function receive(reply: Reply<Notice>) {
      if ("notice" in reply) return listener.notice(reply.notice);
      const caller = waiting.get(reply.id);
      waiting.delete(reply.id);
      if ("code" in reply) caller?.reject(new RigdeckError(reply.code, reply.message));
      else caller?.resolve(reply.value);
    }

    function send(method: string, args: unknown[]) {
      worker ??= new Worker(new URL(`./${name}.worker.js`, import.meta.url))
        .on("message", receive)
        .on("error", (error) => died(messageOf(error)))
        .on("exit", (code) => died(`exit code ${code}`));
      const request: Request = { id: nextId++, method, args };
      worker.postMessage(request);
      return new Promise((resolve, reject) => waiting.set(request.id, { resolve, reject }));
    }

    const call = new Proxy({} as Remote<Host>, {
      get:
        (_, method: string) =>
        (...args: unknown[]) =>
          send(method, args),
    });
    return { call, end: () => end() };
  };
}

/** The other end: answers calls with the host's methods. */
export function serve<Notice>(makeHost: (notify: (notice: Notice) => void) => object): void {
  const reply = (message: Reply<Notice>) => parentPort!.postMessage(message);
  const host = makeHost((notice) => reply({ notice })) as Record<string, (...args: unknown[]) => unknown>;
  parentPort!.on("message", async ({ id, method, args }: Request) => {
    try {
      reply({ id, value: await host[method]!(...args) });
    } catch (error) {
      reply({ id, code: codeOf(error), message: messageOf(error) });
    }
  });
}
