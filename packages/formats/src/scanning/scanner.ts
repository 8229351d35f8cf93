import { setTimeout as sleep } from "node:timers/promises";
import { RigdeckError, type ScanPage, type ScanRequest } from "@rigdeck/protocol";
import { PieceCache } from "./piece-cache.ts";
import { FolderScan } from "./scan-folder.ts";

/** Fits one NATS message, whatever the characters. */
const PAGE_CHARACTERS = 128 * 1024;
const PAGE_MS = 200;

/**
 * Scans one folder at a time for the catalog, and works only while a page is asked for, so its caller sets the pace.
 * It blocks on the disk: give it a thread of its own.
 */
export class Scanner {
  private readonly cache = new PieceCache();
  private current?: { id: string; scan: FolderScan; steps: ReturnType<FolderScan["steps"]>; unsent: string };

  /** Takes the place of any scan under way. */
  start({ scanId, path, knownStamps }: ScanRequest): void {
    const scan = new FolderScan(path, new Set(knownStamps), this.cache);
    this.current = { id: scanId, scan, steps: scan.steps(), unsent: "" };
  }

  /** `share` is the part of the time that it may spend working; it rests for the remainder, file by file. */
  async nextPage(scanId: string, share = 1): Promise<ScanPage> {
    const { current } = this;
    if (current?.id !== scanId) throw new RigdeckError("no-scan", "The scan was broken off: start it again.");
    let ended = false;
    const deadlineMs = performance.now() + PAGE_MS;
    while (!ended && current.unsent.length < PAGE_CHARACTERS && performance.now() < deadlineMs) {
      const startedMs = performance.now();
      const step = await current.steps.next();
      ended = step.done === true;
      if (step.value) current.unsent += `${JSON.stringify(step.value)}\n`;
      if (share < 1) await sleep(Math.min(5000, (performance.now() - startedMs) * (1 / share - 1)));
    }
    const text = current.unsent.slice(0, PAGE_CHARACTERS);
    current.unsent = current.unsent.slice(PAGE_CHARACTERS);
    const done = ended && current.unsent === "";
    if (done && this.current === current) this.current = undefined;
    return { text, progress: { ...current.scan.progress }, done };
  }
}
