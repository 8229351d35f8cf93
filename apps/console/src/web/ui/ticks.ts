import { useState } from "react";

/** Which entries of a list of checkboxes are ticked. */
export function useTicks<Key>(initial: readonly Key[] = []) {
  const [ticked, setTicked] = useState<ReadonlySet<Key>>(() => new Set(initial));
  const set = (keys: readonly Key[], on: boolean) =>
    setTicked(
      (before) => new Set(on ? [...before, ...keys] : [...before].filter((key) => !keys.includes(key))),
    );
  return {
    all: [...ticked],
    has: (key: Key) => ticked.has(key),
    clear: () => setTicked(new Set()),
    /** The props of a checkbox that stands for these keys. */
    bind(...keys: Key[]) {
      const count = keys.filter((key) => ticked.has(key)).length;
      const checked = count > 0 && (count === keys.length || ("indeterminate" as const));
      return { checked, onChange: (on: boolean) => set(keys, on) };
    },
  };
}

export type Ticks<Key> = ReturnType<typeof useTicks<Key>>;
