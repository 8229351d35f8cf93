import type { Clock } from "../clock.ts";
import { addMissingChecksums, closePiece, findCutPieces } from "./cut-pieces.ts";
import { reportBreak, reportHoles } from "./holes.ts";
import { Journal, type JournalParts } from "./journal.ts";
import type { Unfinished } from "./unfinished.ts";

const RETRY_MS = 5000;
/** By then the folder has been deleted, or its disk replaced. */
const GIVE_UP_AFTER_MS = 7 * 86_400_000;

/** Completes the folders of ended sessions that a full or failing disk left behind their events, once it works again. */
export class Mender {
  private readonly waiting = new Map<Unfinished, { sinceMs: number }>();
  private round: Promise<void> | undefined;
  private retryAtMs = 0;

  constructor(private readonly parts: JournalParts & { clock: Clock }) {}

  add(session: Unfinished): void {
    this.waiting.set(session, { sinceMs: this.parts.clock.uptimeMs() });
    this.retryAtMs = 0;
  }

  /** Call often. Resolves when the round under way, if any, is over. */
  async tick(): Promise<void> {
    const nowMs = this.parts.clock.uptimeMs();
    if (!this.round && this.waiting.size > 0 && nowMs >= this.retryAtMs) {
      this.retryAtMs = nowMs + RETRY_MS;
      this.round = this.mendAll(nowMs).finally(() => {
        this.round = undefined;
      });
    }
    await this.round;
  }

  private async mendAll(nowMs: number): Promise<void> {
    for (const [session, { sinceMs }] of this.waiting) {
      const isWhole = await this.mend(session).catch(() => false);
      if (!isWhole && nowMs - sinceMs < GIVE_UP_AFTER_MS) continue;
      this.waiting.delete(session);
      await this.parts.unfinished.remove(session.folder);
    }
  }

  private async mend({ id, folder }: Unfinished): Promise<boolean> {
    const reopened = await Journal.reopen(folder, this.parts);
    // With events to deliver, a folder that is not there may be on a disk that comes back.
    if (!reopened) return this.parts.unfinished.reserve.of(id).length === 0;
    const { journal, events } = reopened;
    if (journal.failure) return false;
    await journal.publishAgain(events);
    const pieces = await findCutPieces(journal);
    for (const cut of pieces) await closePiece(journal, cut);
    const { recordings } = journal.session;
    await addMissingChecksums(
      folder,
      recordings.flatMap(({ files }) => files),
    );
    for (const recording of recordings.keys()) {
      // Where one broke off is known only now, if the disk kept the restarted agent from closing its file.
      if (recording < recordings.length - 1) await reportBreak(journal, recording, pieces);
      else await reportHoles(journal, recording);
    }
    return !journal.failure;
  }
}
