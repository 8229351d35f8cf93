import { on } from "node:events";
import { Worker } from "node:worker_threads";
import type { ExportOptions, ExportResult } from "@rigdeck/formats";
import { RigdeckError } from "@rigdeck/protocol";

export interface Task {
  folder: string;
  /** The files of each, from `folder`. */
  recordings: { path: string }[][];
  options: Omit<ExportOptions, "signal" | "onProgress">;
}

export type Word =
  | { kind: "progress"; fraction: number }
  | { kind: "done"; result: ExportResult }
  | { kind: "failed"; code: string; message: string };

/** Runs the export of `rigdeck export` on a thread of its own, which has ended when this settles. */
export async function exportOnThread(
  task: Task,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
) {
  signal.throwIfAborted();
  const worker = new Worker(new URL("./export.worker.js", import.meta.url), { workerData: task });
  worker.once("exit", () =>
    worker.emit("message", { kind: "failed", code: "failed", message: "The export ended early." }),
  );
  try {
    for await (const [word] of on(worker, "message", { signal }) as AsyncIterable<[Word]>) {
      if (word.kind === "done") return word.result;
      if (word.kind === "failed") throw new RigdeckError(word.code, word.message);
      onProgress(word.fraction);
    }
    throw signal.reason;
  } finally {
    await worker.terminate();
  }
}
