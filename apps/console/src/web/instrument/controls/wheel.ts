import { useEffect, useEffectEvent, useRef } from "react";
import type { InstrumentState } from "../use-instrument.ts";
import { stepTime, stepVoltage } from "./keys.ts";

/** A mouse sends a notch in one event, a touchpad in many small ones. */
const NOTCH_PIXELS = 50;

/** The wheel scrolls channels; with Ctrl it steps the voltage scale, and with Shift the time scale. */
export function useWheel(element: HTMLElement | null, instrument: InstrumentState): void {
  const turned = useRef(0);
  const onWheel = useEffectEvent((event: WheelEvent) => {
    const { listed, perPage } = instrument;
    const voltage = event.ctrlKey || event.metaKey;
    if (!voltage && !event.shiftKey && listed.length <= perPage) return;
    event.preventDefault();
    // With Shift, some systems report the wheel as turning sideways.
    const delta = event.deltaY || (event.shiftKey ? event.deltaX : 0);
    turned.current += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? delta : delta * NOTCH_PIXELS;
    if (Math.abs(turned.current) < NOTCH_PIXELS) return;
    const by = Math.sign(turned.current);
    turned.current = 0;
    if (voltage) stepVoltage(instrument, by);
    else if (event.shiftKey) stepTime(instrument, by);
    else instrument.scrollBy(by * Math.ceil(perPage / 8));
  });
  useEffect(() => {
    // React's own wheel listener is passive, and so could not keep the browser from zooming.
    element?.addEventListener("wheel", onWheel, { passive: false });
    return () => element?.removeEventListener("wheel", onWheel);
  }, [element]);
}
