import { useEffect, useEffectEvent } from "react";
import { isShortcut } from "../../ui/keys.tsx";
import { CHANNEL_LIST_ID } from "../channels/channel-lanes.tsx";
import {
  clamp,
  PLOTS_PER_PAGE,
  stepAlong,
  TIME_SCALES_MS,
  VOLTAGE_SCALES_MICROVOLTS,
} from "../traces/scales.ts";
import type { InstrumentState } from "../use-instrument.ts";

export function stepVoltage({ choose, choices }: InstrumentState, by: number): void {
  choose({ scaleMicrovolts: stepAlong(VOLTAGE_SCALES_MICROVOLTS, choices.scaleMicrovolts, by) });
}

export function stepTime({ choose, choices }: InstrumentState, by: number): void {
  choose({ windowMs: stepAlong(TIME_SCALES_MS, choices.windowMs, by) });
}

/** After paging away from the current channel, the arrows start from the top of the page. */
function stepChannel(
  { listed, page, current, first, select }: InstrumentState,
  by: number,
  span: boolean,
): void {
  const index = page.includes(current) || !Number.isFinite(by) ? listed.indexOf(current) + by : first;
  const channel = listed[clamp(index, 0, listed.length - 1)];
  if (channel) select(channel, span ? "span" : "only");
  document.getElementById(CHANNEL_LIST_ID)?.focus();
}

type Actions = Record<string, (() => unknown) | undefined>;

/** Scales and the number of plots are on the keys that the SmartBox's own program uses. */
function characterKeys(instrument: InstrumentState): Actions {
  const { choices, choose } = instrument;
  return {
    "+": () => stepVoltage(instrument, -1),
    "=": () => stepVoltage(instrument, -1),
    "-": () => stepVoltage(instrument, 1),
    _: () => stepVoltage(instrument, 1),
    ",": () => stepTime(instrument, -1),
    "<": () => stepTime(instrument, -1),
    ".": () => stepTime(instrument, 1),
    ">": () => stepTime(instrument, 1),
    "[": () => instrument.showPlots(stepAlong(PLOTS_PER_PAGE, choices.plots, -1)),
    "]": () => instrument.showPlots(stepAlong(PLOTS_PER_PAGE, choices.plots, 1)),
    d: () => choose({ arrangement: choices.arrangement === "dense" ? "rows" : "dense" }),
    p: instrument.togglePause,
    s: () => choose({ scopeOpen: !choices.scopeOpen }),
    b: () => choose({ probeOpen: !choices.probeOpen }),
    l: () => instrument.setListening(!instrument.listening),
    f2: instrument.rename,
    "?": () => instrument.setDialog("help"),
  };
}

function navigationKeys(instrument: InstrumentState, { shiftKey, target }: KeyboardEvent): Actions {
  const { selected, perPage, choices, lookBackMs } = instrument;
  const lookBack = (windows: number) => instrument.lookBack((lookBackMs ?? 0) + windows * choices.windowMs);
  const toggleEnabled = () => instrument.edits.setEnabled(selected, !selected.every((one) => one.enabled));
  return {
    ArrowUp: () => stepChannel(instrument, -1, shiftKey),
    ArrowDown: () => stepChannel(instrument, 1, shiftKey),
    Home: () => stepChannel(instrument, Number.NEGATIVE_INFINITY, shiftKey),
    End: () => stepChannel(instrument, Number.POSITIVE_INFINITY, shiftKey),
    PageUp: () => instrument.scrollBy(-perPage),
    PageDown: () => instrument.scrollBy(perPage),
    ArrowLeft: shiftKey ? undefined : () => lookBack(0.5),
    ArrowRight: shiftKey || lookBackMs === null ? undefined : () => lookBack(-0.5),
    // Only from a list of channels: a stray space must not take a channel out of the next recording.
    " ": target instanceof Element && target.closest("[role=listbox]") ? toggleEnabled : undefined,
  };
}

/** Whether arrows and paging keys are the instrument's: they are not while another part of the page has the focus. */
export function isForInstrument(event: KeyboardEvent): boolean {
  const { target } = event;
  const inside = target instanceof Element && target.closest("[data-instrument]") !== null;
  return isShortcut(event) && (inside || target === document.body);
}

export function useInstrumentKeys(instrument: InstrumentState): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const action =
      (isShortcut(event) && characterKeys(instrument)[event.key.toLowerCase()]) ||
      (isForInstrument(event) && navigationKeys(instrument, event)[event.key]);
    if (!action) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, []);
}
