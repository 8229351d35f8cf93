import { useState } from "react";

/** A choice that this browser remembers. Only for components that are never rendered ahead of time. */
export function useStoredChoice<Value extends string>(key: string, choices: readonly Value[]) {
  const [value, setValue] = useState(
    () => choices.find((choice) => choice === localStorage.getItem(key)) ?? choices[0]!,
  );
  const store = (next: Value) => {
    localStorage.setItem(key, next);
    setValue(next);
  };
  return [value, store] as const;
}
