import { useState } from "react";
import type { Channel } from "./channel-list.ts";

/** As in a file manager: a plain click replaces the selection, Ctrl toggles and Shift spans. */
export type SelectMode = "only" | "toggle" | "span";

export function modeOf(keys: { shiftKey: boolean; ctrlKey: boolean; metaKey: boolean }): SelectMode {
  if (keys.shiftKey) return "span";
  return keys.ctrlKey || keys.metaKey ? "toggle" : "only";
}

/** `current` is the one channel that the scope and the speakers follow; it is always among `selected`. */
export function useSelection(all: readonly Channel[], fallback: Channel) {
  const [state, setState] = useState({ current: "", anchor: "", names: [] as string[] });
  const current = all.find((channel) => channel.name === state.current) ?? fallback;
  const names = new Set([...state.names, current.name]);

  /** A span runs along `order`. */
  function select({ name }: Channel, mode: SelectMode, order: readonly Channel[]): void {
    const ends = [state.anchor || current.name, name].map((end) =>
      order.findIndex((one) => one.name === end),
    );
    if (mode === "span" && !ends.includes(-1)) {
      const span = order.slice(Math.min(...ends), Math.max(...ends) + 1).map((channel) => channel.name);
      setState({ current: name, anchor: state.anchor || current.name, names: span });
    } else if (mode === "toggle" && names.has(name) && names.size > 1) {
      const rest = [...names].filter((other) => other !== name);
      setState({ current: name === current.name ? rest.at(-1)! : current.name, anchor: "", names: rest });
    } else {
      setState({ current: name, anchor: name, names: mode === "toggle" ? [...names] : [] });
    }
  }

  function selectAll(channels: readonly Channel[]): void {
    if (channels.length === 0) return;
    const { name } = channels.includes(current) ? current : channels[0]!;
    setState({ current: name, anchor: name, names: channels.map((channel) => channel.name) });
  }

  const selected = all.filter((channel) => names.has(channel.name));
  return { current, selected, hasChosen: state.current !== "", select, selectAll };
}
