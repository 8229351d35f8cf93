import { type ReactNode, useEffect, useEffectEvent } from "react";

export function Kbd({ children }: { children: ReactNode }) {
  return (
    <kbd className="inline-grid h-4.5 min-w-4.5 place-content-center rounded border border-line-strong px-1 font-medium font-sans text-2xs text-muted">
      {children}
    </kbd>
  );
}

/** Whether a key press is free for a shortcut: not typed into a field, a dialog or a menu. */
export function isShortcut(event: KeyboardEvent): boolean {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return false;
  const owners = "input, textarea, select, [role=dialog], [role=menu]";
  return !(event.target instanceof Element && event.target.closest(owners));
}

export function useShortcut(key: string, action: () => void): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    if (event.key !== key || event.repeat || !isShortcut(event)) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, []);
}
