import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { codeOf, MAX_KNOWN_STAMPS, RigdeckError, type ScanPage, type ScanRequest } from "@rigdeck/protocol";
import type { Commander } from "../rigs/commander.ts";

/** Scans a folder on one computer, one at a time. */
export type ScanSource = (request: ScanRequest) => AsyncIterable<ScanPage>;

export type Call = { scanId: string; request?: ScanRequest };
export type Reply = { page: ScanPage } | { code: string; message: string };

/** Time enough for a sleeping disk to spin up. */
const PAGE_WITHIN_MS = 120_000;
const RIG_REST_MS = 100;

/** Scans on the console's own computer, on a thread that starts with the first. */
export class ScanThread {
  private worker: Worker | undefined;

  async *scan(request: ScanRequest): AsyncGenerator<ScanPage> {
    const { scanId } = request;
    let page = await this.ask({ scanId, request });
    while (!page.done) {
      // The thread reads the next page while this one is stored.
      const next = this.ask({ scanId });
      next.catch(() => {});
      try {
        yield page;
      } finally {
        page = await next;
      }
    }
    yield page;
  }

  close(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private async ask(call: Call): Promise<ScanPage> {
    this.worker ??= new Worker(new URL("./index.worker.js", import.meta.url));
    this.worker.unref();
    this.worker.postMessage(call);
    const answer = once(this.worker, "message", { signal: AbortSignal.timeout(PAGE_WITHIN_MS) });
    const [reply]: Reply[] = await answer.catch((error: unknown) => {
      this.close();
      if (codeOf(error) !== "ABORT_ERR") throw error;
      throw new RigdeckError("read-failed", "The folder's disk does not answer: check it and its network.");
    });
    if ("page" in reply!) return reply.page;
    throw new RigdeckError(reply!.code, reply!.message);
  }
}

export function scansOnRig(commander: Pick<Commander, "send">, rig: string): ScanSource {
  return async function* ({ scanId, path, knownStamps }) {
    const by = "The catalog";
    const input = { scanId, path, knownStamps: knownStamps.slice(0, MAX_KNOWN_STAMPS) };
    await commander.send(rig, { name: "startScan", input, by });
    for (let done = false; !done; ) {
      const page = await commander.send(rig, { name: "continueScan", input: { scanId }, by });
      done = page.done;
      yield page;
      // A rig whose writer is behind answers at once, with nothing.
      if (page.text === "") await sleep(RIG_REST_MS, undefined, { ref: false });
    }
  };
}
