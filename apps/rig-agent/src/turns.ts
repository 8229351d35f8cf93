/** Runs tasks one at a time, in the order asked. A task's failure is its caller's alone. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.last.then(task);
    this.last = result.catch(() => {});
    return result;
  }

  /** Resolves when everything asked so far is done. */
  async settled(): Promise<void> {
    await this.last;
  }
}
