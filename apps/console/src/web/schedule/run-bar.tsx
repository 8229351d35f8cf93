import { clsx } from "clsx";
import { type KeyboardEvent, type PointerEvent, useRef } from "react";
import type { Clock } from "./clock.ts";
import { LOOKS, lookOf } from "./outcomes.ts";
import { boxOf, type Period, timeAt } from "./period.ts";
import type { Run } from "./queries.ts";

/** A pointer that has moved less than this is clicking. */
export const DRAG_FROM_PIXELS = 4;

interface RunBarProps {
  run: Run;
  period: Period;
  clock: Clock;
  movable: boolean;
  /** How far it is being moved. */
  shiftMs: number;
  /** One bar of each lane is a stop for Tab; the arrow keys reach the others. */
  tabStop: boolean;
  onShift(shiftMs: number): void;
  onDrop(): void;
  onOpen(): void;
}

export function RunBar({
  run,
  period,
  clock,
  movable,
  shiftMs,
  tabStop,
  onShift,
  onDrop,
  onOpen,
}: RunBarProps) {
  const drag = useRef<{ fromX: number; begun: boolean }>(undefined);
  const look = lookOf(run);
  const { label, icon: Icon, bar } = look;
  // Where only one of the two fits, a run that simply comes shows its time, and any other its icon.
  const isPlain = look === LOOKS.coming;
  const span = { startUtcMs: run.startUtcMs + shiftMs, endUtcMs: run.endUtcMs + shiftMs };
  const name = `${run.scheduleName} on ${run.rig}, ${clock.span(span)}: ${label}`;

  function follow({ currentTarget, clientX, buttons }: PointerEvent<HTMLElement>) {
    if (!drag.current || buttons === 0) return;
    drag.current.begun ||= Math.abs(clientX - drag.current.fromX) >= DRAG_FROM_PIXELS;
    const at = (x: number) => timeAt(period, currentTarget.parentElement!, x);
    if (drag.current.begun) onShift(at(clientX) - at(drag.current.fromX));
  }

  function press(event: KeyboardEvent<HTMLElement>) {
    drag.current = undefined;
    if (event.key === "Escape") onShift(0);
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction || event.altKey || event.metaKey) return;
    event.preventDefault();
    const neighbour = event.currentTarget[direction < 0 ? "previousElementSibling" : "nextElementSibling"];
    if (event.shiftKey && movable) onShift(shiftMs + direction * period.stepMs);
    else if (!event.shiftKey && neighbour instanceof HTMLButtonElement) neighbour.focus();
  }

  return (
    <button
      type="button"
      title={name}
      tabIndex={tabStop ? 0 : -1}
      style={boxOf(period, span)}
      onPointerDown={(event) => {
        event.stopPropagation();
        // A finger scrolls the timeline; it moves a run in the run's dialog.
        if (!movable || event.button !== 0 || event.pointerType === "touch") return;
        drag.current = { fromX: event.clientX, begun: false };
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={follow}
      onKeyDown={press}
      onBlur={() => onShift(0)}
      onClick={() => {
        if (shiftMs !== 0) onDrop();
        else if (!drag.current?.begun) onOpen();
        drag.current = undefined;
      }}
      className={clsx(
        "@container absolute inset-y-2 min-w-1 rounded-[4px] bg-panel focus-visible:z-2",
        movable && "cursor-grab",
        shiftMs !== 0 && "z-2 cursor-grabbing shadow-md",
      )}
    >
      <span className="sr-only">{name}</span>
      <span
        aria-hidden
        className={clsx(
          "@max-[0.6rem]:border-solid flex size-full flex-col justify-center overflow-hidden rounded-[inherit] border text-left text-2xs hover:brightness-95 dark:hover:brightness-125",
          bar,
        )}
      >
        <span className="@max-[1.1rem]:hidden flex items-center @max-[2.75rem]:justify-center gap-1 @min-[2.75rem]:px-1">
          <Icon className={clsx("size-3!", isPlain && "@min-[2.75rem]:@max-[4rem]:hidden")} />
          <span className={clsx("tabular-nums", isPlain ? "@max-[2.75rem]:hidden" : "@max-[4rem]:hidden")}>
            {clock.time(span.startUtcMs).slice(0, 5)}
          </span>
        </span>
        <span className="@max-[2.75rem]:hidden truncate px-1 font-medium">{run.scheduleName}</span>
      </span>
    </button>
  );
}
