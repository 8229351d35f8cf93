import type { Frame } from "@rigdeck/protocol";
import { BinHistory, type HistoryLimits } from "./bin-history.ts";
import type { Moment, TraceSource } from "./moment.ts";

/** Gathers envelope frames, and says which window of them to show. */
export class TraceFeed implements TraceSource {
  private history: BinHistory | null = null;
  private view: object | null = null;
  private position = { sweep: false, lookBackMs: 0 };
  private readonly listeners = new Set<() => void>();

  constructor(private readonly limits: HistoryLimits) {}

  /** How far back there is something to look at. */
  get heldMs(): number {
    return this.history ? (this.history.end - this.history.start) * this.history.msPerBin : 0;
  }

  holds(channel: string): boolean {
    return this.history?.channels.includes(channel) ?? false;
  }

  /** `view` is what the frame answers. Another object starts another history, so that no two filters mix in one. */
  append(frame: Frame, view: { channels: readonly string[] }): void {
    if (view !== this.view || !this.history?.fits(frame)) {
      this.history = new BinHistory(view.channels, frame, this.limits);
    }
    this.history.append(frame);
    this.view = view;
    this.notify();
  }

  show(position: { sweep: boolean; lookBackMs: number }): void {
    this.position = position;
    this.notify();
  }

  moment(): Moment | null {
    const { history, position } = this;
    if (!history) return null;
    const endBin = history.endOfBinsBefore(history.end - Math.round(position.lookBackMs / history.msPerBin));
    return { history, endBin, sweep: position.sweep };
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}
