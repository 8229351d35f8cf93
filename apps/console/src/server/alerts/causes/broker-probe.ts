/** An answer may take this many looks before the broker counts as gone. */
const PATIENCE_LOOKS = 3;

/** Asks the broker itself, because a frozen one keeps its connection and only looks like many silent rigs. */
export class BrokerProbe {
  private silentLooks = 0;
  private isAsking = false;

  constructor(private readonly ping: () => Promise<unknown>) {}

  /** Whether it answered of late. Asks again, one question at a time. */
  look(): boolean {
    this.silentLooks += 1;
    if (!this.isAsking) void this.ask();
    return this.silentLooks <= PATIENCE_LOOKS;
  }

  private async ask(): Promise<void> {
    this.isAsking = true;
    try {
      await this.ping();
      this.silentLooks = 0;
    } catch {
      // The silence is counted by `look`.
    }
    this.isAsking = false;
  }
}
