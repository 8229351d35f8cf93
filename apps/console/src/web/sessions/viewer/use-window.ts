import type { DisplayFilters } from "@rigdeck/protocol";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { api } from "../../api/trpc.ts";
import type { Span } from "./span.ts";

const MAX_CELLS = 120_000;
/** How long a view must rest before the slower, exact window is asked for. */
const REST_MS = 400;
const REFRESH_MS = 2000;

export interface Wish {
  id: string;
  channels: string[];
  span: Span;
  pixels: number;
  filters: DisplayFilters;
  /** Any change of this has the window read again. */
  edition: string;
}

export type LoadedWindow = Awaited<ReturnType<typeof load>>;

/** The level that a channel keeps to, and how far most of it reaches from there; undefined if it has no samples. */
function levelIn(parts: readonly { bins: number; pairs: Int16Array }[], column: number) {
  const extremes: number[] = [];
  for (const { bins, pairs } of parts) {
    for (let at = 2 * column * bins; at < 2 * (column + 1) * bins; at += 2) {
      if (pairs[at]! <= pairs[at + 1]!) extremes.push(pairs[at]!, pairs[at + 1]!);
    }
  }
  if (extremes.length === 0) return undefined;
  const sorted = Int16Array.from(extremes).sort();
  const at = (share: number) => sorted[Math.floor(share * sorted.length)]!;
  // Of an envelope, the quartiles are its typical minimum and maximum.
  const centre = (at(0.25) + at(0.75)) / 2;
  return { centre, reach: Math.max(centre - at(0.02), at(0.98) - centre) };
}

async function load(wish: Wish, exact: boolean) {
  const { id, channels, span, pixels, filters } = wish;
  const bins = Math.min(pixels, Math.floor(MAX_CELLS / channels.length));
  const window = await api.signals.window.query({
    id,
    channels,
    filters,
    bins,
    exact,
    fromSeconds: span.from,
    toSeconds: span.to,
  });
  const parts = window.parts.map(({ values, ...part }) => {
    const text = atob(values);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return { ...part, pairs: new Int16Array(bytes.buffer) };
  });
  return { ...window, wish, parts, levels: channels.map((_, column) => levelIn(parts, column)) };
}

/**
 * The newest window that has come, which while a view moves is that of a moment ago. One request is under way at a
 * time, and the next asks for wherever the view is by then.
 */
export function useWindow(wish: Wish) {
  const key = JSON.stringify(wish);
  const [askedKey, setAskedKey] = useState(key);
  const [restedKey, setRestedKey] = useState("");
  const asked: Wish = JSON.parse(askedKey);
  const kept = { gcTime: 20_000, staleTime: Infinity, structuralSharing: false };
  const quick = useQuery({
    ...kept,
    queryKey: ["window", askedKey],
    queryFn: () => load(asked, false),
    enabled: asked.pixels > 0 && asked.channels.length > 0,
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => state.error !== null && REFRESH_MS,
  });
  const isCurrent = askedKey === key && !quick.isPlaceholderData;
  const exact = useQuery({
    ...kept,
    queryKey: ["exact window", askedKey],
    queryFn: () => load(asked, true),
    enabled: isCurrent && restedKey === key && quick.data?.canBeExact === true,
  });

  useEffect(() => {
    if (!quick.isFetching) setAskedKey(key);
  }, [key, quick.isFetching]);
  useEffect(() => {
    const timer = setTimeout(setRestedKey, REST_MS, key);
    return () => clearTimeout(timer);
  }, [key]);

  // While the next window loads, the exact one stays, and not the rougher one that came before it.
  const [shown, setShown] = useState<LoadedWindow>();
  const newest = exact.data ?? (quick.isPlaceholderData ? shown : quick.data);
  if (newest !== shown) setShown(newest);
  const isSharpening = newest?.canBeExact === true && !exact.isError;
  return {
    window: newest,
    error: quick.error,
    isLoading: !quick.error && (!isCurrent || quick.isFetching || isSharpening),
  };
}

/** What a window holds of a channel at a moment. */
export function readingAt(window: LoadedWindow, channel: string, seconds: number, sampleRateHz: number) {
  const column = window.wish.channels.indexOf(channel);
  for (const { startSeconds, samplesPerBin, bins, pairs } of column < 0 ? [] : window.parts) {
    const bin = Math.floor(Math.round((seconds - startSeconds) * sampleRateHz) / samplesPerBin);
    const [min, max] = bin >= 0 && bin < bins ? pairs.subarray(2 * (column * bins + bin)) : [];
    if (min !== undefined && max !== undefined && min <= max) return { min, max };
  }
  return undefined;
}
