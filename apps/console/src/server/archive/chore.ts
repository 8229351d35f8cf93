import { messageOf } from "@rigdeck/protocol";

/** Work that is asked for again and again, runs once at a time, and keeps its last failure for show. */
export class Chore {
  problem: string | null = null;
  private running: Promise<void> | undefined;

  constructor(private readonly work: () => Promise<void>) {}

  /** Resolves when the run under way, or a new one, has ended. Never fails. */
  run(): Promise<void> {
    this.running ??= this.work()
      .then(() => null, messageOf)
      .then((problem) => {
        this.problem = problem;
        this.running = undefined;
      });
    return this.running;
  }
}
