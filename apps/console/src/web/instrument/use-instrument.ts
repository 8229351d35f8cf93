import type { DisplayFilters } from "@rigdeck/protocol";
import { useMemo, useState } from "react";
import type { DescribedRig } from "../rig/use-rig.ts";
import { type Channel, inDepthOrder, inGroup, listChannels } from "./channels/channel-list.ts";
import { useChannelEdits } from "./channels/use-channel-edits.ts";
import { type SelectMode, useSelection } from "./channels/use-selection.ts";
import { MAX_DENSE_PLOTS } from "./traces/layout.ts";
import { clamp } from "./traces/scales.ts";
import { TraceFeed } from "./traces/trace-feed.ts";
import { useViewChoices } from "./view-choices.ts";

const HISTORY = { seconds: 60, bytes: 24e6 };

/** The state that the parts of the instrument share. The rig must have at least one channel. */
export function useInstrument(rig: DescribedRig) {
  const { detail } = rig;
  const [choices, choose] = useViewChoices(rig.name);
  const [feed] = useState(() => new TraceFeed(HISTORY));
  const [scrolledTo, setScrolledTo] = useState(0);
  /** null while the traces run. */
  const [lookBackMs, setLookBackMs] = useState<number | null>(null);
  const [listening, setListening] = useState(false);
  const [dialog, setDialog] = useState<"help" | "rename" | null>(null);

  const byDepth = choices.byDepth && detail.settings.probe.length > 0;
  const all = useMemo(() => listChannels(detail), [detail]);
  const ordered = useMemo(
    () => (byDepth ? inDepthOrder(all, detail.settings.probe) : all),
    [all, byDepth, detail],
  );
  const listed = useMemo(
    () => ordered.filter((one) => inGroup(one, choices.group)),
    [ordered, choices.group],
  );
  const health = useMemo(() => new Map(rig.health?.channels.map((one) => [one.name, one])), [rig.health]);
  const selection = useSelection(all, listed[0] ?? all[0]!);
  const edits = useChannelEdits(rig, all, byDepth);

  const perPage = choices.arrangement === "dense" ? MAX_DENSE_PLOTS : choices.plots;
  const within = (index: number) => clamp(index, 0, Math.max(0, listed.length - perPage));
  const first = within(scrolledTo);
  const { display } = detail.settings;
  const filters: DisplayFilters = {
    band: choices.band,
    reference: choices.reference,
    notchHz: choices.notchHz ?? display.notchHz,
    highPassHz: choices.highPassHz === undefined ? display.highPassHz : choices.highPassHz,
  };

  /** Selects a channel and brings it onto the page. */
  function select(channel: Channel, mode: SelectMode = "only", order = listed): void {
    selection.select(channel, mode, order);
    const shown = listed.includes(channel);
    if (!shown) choose({ group: "amplifiers" });
    const index = (shown ? listed : ordered.filter((one) => inGroup(one, "amplifiers"))).indexOf(channel);
    setScrolledTo(clamp(first, index - perPage + 1, index));
  }

  /** Swaps the selection with its neighbour above or below. */
  function moveSelected(by: -1 | 1): void {
    const edge = selection.selected.at(by < 0 ? 0 : -1)!;
    if (listed.includes(edge)) edits.move(selection.selected, listed[listed.indexOf(edge) + by]);
  }

  return {
    ...selection,
    rig,
    choices,
    choose,
    filters,
    /** The rig does the filtering, so paused traces must run again to show it. */
    chooseFilters(change: Partial<DisplayFilters>) {
      choose(change);
      setLookBackMs(null);
    },
    feed,
    all,
    listed,
    health,
    byDepth,
    edits,
    select,
    moveSelected,
    first,
    perPage,
    page: listed.slice(first, first + perPage),
    scrollBy: (plots: number) => setScrolledTo((now) => within(within(now) + plots)),
    showGroup(group: typeof choices.group) {
      choose({ group });
      setScrolledTo(0);
    },
    /** Keeps the current channel on the page, if it was on it. */
    showPlots(plots: typeof choices.plots) {
      choose({ plots, arrangement: choices.arrangement === "dense" ? "rows" : choices.arrangement });
      const index = listed.indexOf(selection.current);
      if (index >= first && index < first + perPage) setScrolledTo(Math.max(first, index - plots + 1));
    },
    lookBackMs,
    paused: lookBackMs !== null,
    togglePause: () => setLookBackMs((now) => (now === null ? 0 : null)),
    lookBack: (ms: number) => setLookBackMs(clamp(ms, 0, Math.max(0, feed.heldMs - choices.windowMs))),
    listening,
    setListening,
    dialog,
    setDialog,
    rename: () => edits.allows("customName") && setDialog("rename"),
  };
}

export type InstrumentState = ReturnType<typeof useInstrument>;

export interface PartProps {
  instrument: InstrumentState;
}
