import type { Alerts } from "../alerts/alerts.ts";
import type { FetchParts } from "../fetch/offers.ts";
import type { Pace } from "./pace.ts";
import type { Place } from "./settings.ts";

export interface ArchiveParts extends FetchParts {
  alerts: Alerts;
  now(): number;
}

/** What a piece of work on the archive needs. After `signal`, it writes nothing more to the catalog. */
export interface Work extends ArchiveParts {
  place: Place;
  pace: Pace;
  signal: AbortSignal;
}

/** Lets one piece of work at a time at each session's files. */
export class SessionLocks {
  private readonly held = new Map<string, { stop: AbortController; done: Promise<unknown> }>();

  async hold<T>(sessionId: string, task: (interrupted: AbortSignal) => Promise<T>): Promise<T> {
    while (this.held.has(sessionId)) await this.held.get(sessionId)!.done;
    const stop = new AbortController();
    const result = task(stop.signal).finally(() => this.held.delete(sessionId));
    this.held.set(sessionId, { stop, done: result.catch(() => {}) });
    return result;
  }

  /** Asks the work on one session to end, or all work. */
  interrupt(sessionId?: string): void {
    for (const [id, { stop }] of this.held) if ((sessionId ?? id) === id) stop.abort();
  }
}
