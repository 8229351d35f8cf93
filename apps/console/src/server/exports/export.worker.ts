import { parentPort, workerData } from "node:worker_threads";
import { exportRecording, openRecordingFiles } from "@rigdeck/formats";
import { codeOf, messageOf } from "@rigdeck/protocol";
import type { Task, Word } from "./thread.ts";

const { folder, recordings, options }: Task = workerData;
const tell = (word: Word) => parentPort!.postMessage(word);

let told = 0;
function onProgress(fraction: number): void {
  if (fraction - told < 0.002) return;
  told = fraction;
  tell({ kind: "progress", fraction });
}

try {
  const opened = [];
  for (const files of recordings) opened.push(await openRecordingFiles(folder, files));
  const result = await exportRecording(opened.length === 1 ? opened[0]! : opened, { ...options, onProgress });
  tell({ kind: "done", result });
} catch (error) {
  tell({ kind: "failed", code: codeOf(error), message: messageOf(error) });
}
