import { useSyncExternalStore } from "react";

/** The newest value of a subscription that any number of components share. It runs while one of them listens. */
export class Feed<Value> {
  private value: Value;
  private readonly listeners = new Set<() => void>();
  private stop?: () => void;

  constructor(
    private readonly initial: Value,
    private readonly start: (publish: (value: Value) => void) => () => void,
  ) {
    this.value = initial;
  }

  readonly read = () => this.value;

  readonly listen = (listener: () => void) => {
    this.listeners.add(listener);
    this.stop ??= this.start((value) => {
      this.value = value;
      for (const notify of this.listeners) notify();
    });
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size > 0) return;
      this.stop?.();
      this.stop = undefined;
      this.value = this.initial;
    };
  };
}

/** Renders again only when the picked part is another object. */
export function useFeed<Value, Part>(feed: Feed<Value>, pick: (value: Value) => Part): Part {
  const read = () => pick(feed.read());
  return useSyncExternalStore(feed.listen, read, read);
}
