import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  useEffect,
  useEffectEvent,
  useRef,
} from "react";
import { stepAlong, VOLTAGE_SCALES_MICROVOLTS } from "../../instrument/traces/scales.ts";
import { pageOf } from "./lanes.ts";
import { around, type Bounds, middleOf, type Span, shifted, widthOf, within, zoomed } from "./span.ts";
import type { Mark, Timeline } from "./timeline.ts";
import { currentPlace, move } from "./use-place.ts";

/** Of the wheel, to halve or double the span. A touchpad's pinch comes as a wheel with Ctrl, in far smaller steps. */
const PIXELS_PER_DOUBLING = 160;
const PINCH_SPEED = 3;
const PIXELS_PER_LINE = 30;

/** Each move starts from the store, since several may come between two renders. */
export function movesIn(bounds: Bounds) {
  const now = () => within(currentPlace().span, bounds);
  const goTo = (span: Span) => move({ span: widthOf(span) >= bounds.seconds ? null : within(span, bounds) });
  return {
    now,
    goTo,
    zoom: (factor: number, fraction = 0.5) => goTo(zoomed(now(), factor, fraction, bounds)),
    pan: (widths: number) => goTo(shifted(now(), widths * widthOf(now()))),
    /** From the whole session, which has no middle to move, it also zooms in. */
    centre: (seconds: number) => goTo(around(seconds, Math.min(widthOf(now()), bounds.seconds / 8))),
  };
}

function keysFor(timeline: Timeline, marks: readonly Mark[]): Record<string, () => unknown> {
  const { now, zoom, pan, centre } = movesIn(timeline);
  const place = currentPlace();
  const turn = (pages: number) =>
    move({ channel: pageOf(timeline.channels, place).turned(pages) ?? place.channel });
  const scale = (by: number) =>
    place.scaleMicrovolts &&
    move({ scaleMicrovolts: stepAlong<number>(VOLTAGE_SCALES_MICROVOLTS, place.scaleMicrovolts, by) });
  const margin = widthOf(now()) / 1000;
  const next = marks.find(({ from }) => from > (place.span ? middleOf(now()) + margin : -1));
  const previous = marks.findLast(({ from }) => from < (place.span ? middleOf(now()) - margin : Infinity));
  return {
    "+": () => zoom(0.5),
    "=": () => zoom(0.5),
    "-": () => zoom(2),
    "0": () => move({ span: null }),
    ArrowLeft: () => pan(-0.25),
    ArrowRight: () => pan(0.25),
    Home: () => centre(0),
    End: () => centre(timeline.seconds),
    ArrowUp: () => scale(-1),
    ArrowDown: () => scale(1),
    PageUp: () => turn(-1),
    PageDown: () => turn(1),
    n: () => next && centre(next.from),
    p: () => previous && centre(previous.from),
  };
}

/** Drag, pinch, wheel and keys, as on a map. Until the traces have the focus, a plain wheel scrolls the page. */
export function useGestures(element: HTMLElement | null, timeline: Timeline, marks: readonly Mark[]) {
  const pointers = useRef(new Map<number, number>()).current;
  const { zoom, pan } = movesIn(timeline);
  const fractionAt = (clientX: number) =>
    (clientX - element!.getBoundingClientRect().left) / element!.clientWidth;

  const onWheel = useEffectEvent((event: WheelEvent) => {
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
    const isPinch = event.ctrlKey || event.metaKey;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      pan((unit * (event.deltaX || event.deltaY)) / element!.clientWidth);
    } else if (isPinch || document.activeElement === element) {
      const pixels =
        unit * event.deltaY * (isPinch && Math.abs(event.deltaY) < PIXELS_PER_LINE ? PINCH_SPEED : 1);
      zoom(2 ** (pixels / PIXELS_PER_DOUBLING), fractionAt(event.clientX));
    } else return;
    event.preventDefault();
  });
  useEffect(() => {
    // React's own wheel listener is passive, and so could not keep the browser from zooming.
    element?.addEventListener("wheel", onWheel, { passive: false });
    return () => element?.removeEventListener("wheel", onWheel);
  }, [element]);

  return {
    onPointerDown({ button, pointerId, clientX, currentTarget }: PointerEvent) {
      if (button !== 0) return;
      currentTarget.setPointerCapture(pointerId);
      pointers.set(pointerId, fractionAt(clientX));
    },
    onPointerMove({ pointerId, clientX }: PointerEvent) {
      const [before, after] = [pointers.get(pointerId), fractionAt(clientX)];
      if (before === undefined) return;
      const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
      pointers.set(pointerId, after);
      if (other === undefined) pan(before - after);
      else zoom(Math.max(0.05, Math.abs(before - other)) / Math.max(0.05, Math.abs(after - other)), other);
    },
    onLostPointerCapture: ({ pointerId }: PointerEvent) => pointers.delete(pointerId),
    onDoubleClick: ({ shiftKey, clientX }: MouseEvent) => zoom(shiftKey ? 4 : 0.25, fractionAt(clientX)),
    onKeyDown(event: KeyboardEvent) {
      const action =
        event.ctrlKey || event.metaKey || event.altKey ? undefined : keysFor(timeline, marks)[event.key];
      if (!action) return;
      event.preventDefault();
      action();
    },
  };
}
