import { clsx } from "clsx";
import { type PointerEvent, useRef } from "react";
import { CHART_MARGINS } from "../canvas/axes.ts";
import { clamp, formatSigned } from "../traces/scales.ts";

const KEY_STEPS: Record<string, number> = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

interface ThresholdHandleProps {
  microvolts: number;
  /** Set from the noise, and not saved. */
  automatic: boolean;
  scaleMicrovolts: number;
  onDrag(microvolts: number): void;
  onSave(microvolts: number): void;
}

/** The threshold's line over the waveforms. A mouse may press anywhere; a finger takes the line, so that the page can scroll. */
export function ThresholdHandle({
  microvolts,
  automatic,
  scaleMicrovolts,
  onDrag,
  onSave,
}: ThresholdHandleProps) {
  const moved = useRef<number | null>(null);

  function moveTo(next: number, side: number): void {
    // Zero would remove the threshold, so it is stepped over.
    moved.current = clamp(Math.round(next), -5000, 5000) || side;
    onDrag(moved.current);
  }

  function follow({ currentTarget, clientY }: PointerEvent): void {
    const { top, height } = currentTarget.getBoundingClientRect();
    moveTo(clamp(1 - (2 * (clientY - top)) / height, -1, 1) * scaleMicrovolts, -1);
  }

  function release(): void {
    if (moved.current !== null) onSave(moved.current);
    moved.current = null;
  }

  const text = [automatic && "auto", microvolts !== 0 && `${formatSigned(microvolts)} µV`]
    .filter(Boolean)
    .join(" ");
  const level = clamp(microvolts / scaleMicrovolts, -1, 1);
  // Away from the baseline, where the waveforms are, unless that is off the chart.
  const labelBelow = Math.abs(level) > 0.7 ? level > 0 : level <= 0;
  return (
    <div
      role="slider"
      aria-label="Threshold line"
      aria-orientation="vertical"
      aria-valuemin={-5000}
      aria-valuemax={5000}
      aria-valuenow={microvolts}
      aria-valuetext={text}
      tabIndex={0}
      style={CHART_MARGINS}
      className="absolute cursor-ns-resize select-none"
      onPointerDown={(event) => {
        if (event.button !== 0 || (event.pointerType === "touch" && event.target === event.currentTarget))
          return;
        event.currentTarget.setPointerCapture(event.pointerId);
        follow(event);
      }}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && follow(event)}
      onLostPointerCapture={release}
      onKeyDown={(event) => {
        const step = KEY_STEPS[event.key];
        if (!step) return;
        event.preventDefault();
        moveTo(microvolts + step, Math.sign(step));
      }}
      onKeyUp={release}
      onBlur={release}
    >
      <div
        style={{ top: `${50 - 50 * level}%` }}
        className="absolute inset-x-0 flex h-6 -translate-y-1/2 touch-none items-center"
      >
        <span className={clsx("grow border-accent border-t", automatic && "border-dashed")} />
        <span
          className={clsx(
            "absolute right-0 bg-accent px-1.5 font-medium text-2xs text-page tabular-nums",
            labelBelow ? "top-1/2 rounded-b" : "bottom-1/2 rounded-t",
          )}
        >
          {text}
        </span>
      </div>
    </div>
  );
}
