/** The computer's two clocks and its timer. Durations use `uptimeMs`, since the time of day can step. */
export interface Clock {
  utcMs(): number;
  uptimeMs(): number;
  /** Calls `action` once, unless the returned function is called first. */
  after(ms: number, action: () => void): () => void;
}

export const systemClock: Clock = {
  utcMs: () => Date.now(),
  uptimeMs: () => performance.now(),
  after(ms, action) {
    const timer = setTimeout(action, ms);
    return () => clearTimeout(timer);
  },
};

/** Calls `action` again and again, until the returned function is called. */
export function every(clock: Clock, ms: number, action: () => void): () => void {
  const tick = () => {
    cancel = clock.after(ms, tick);
    action();
  };
  let cancel = clock.after(ms, tick);
  return () => cancel();
}

/** Waits for `work`, but no longer than `ms`; then gives undefined and lets the work go on. */
export function atMost<T>(clock: Clock, ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(ms, () => resolve(undefined));
    work.then(resolve, reject).finally(cancel);
  });
}
