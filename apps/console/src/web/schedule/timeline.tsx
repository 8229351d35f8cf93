import { clsx } from "clsx";
import Link from "next/link";
import { type PointerEvent, type ReactNode, useState } from "react";
import type { Span } from "../../server/schedules/rule.ts";
import type { RigSummary } from "../rig/fleet.ts";
import { type Clock, clockIn } from "./clock.ts";
import { canMove, LOOKS } from "./outcomes.ts";
import { boxOf, leftOf, type Period, timeAt } from "./period.ts";
import { type LabTime, type Run, useMoveRun } from "./queries.ts";
import { DRAG_FROM_PIXELS, RunBar } from "./run-bar.tsx";

const CLICKED_RUN_MS = 3_600_000;
const NAMES = "sticky left-0 z-3 w-20 shrink-0 border-r bg-panel px-2 sm:w-32 sm:px-3";

interface TimelineProps {
  period: Period;
  time: LabTime;
  rigs: RigSummary[];
  runs: Run[];
  canEdit: boolean;
  onCreate(rig: string, span: Span): void;
  onOpen(run: Run): void;
  onShowDay(index: number): void;
}

/** A lane for each rig. Dragging on a lane plans a run, and dragging a run moves it on all rigs of its group. */
export function Timeline({ period, time, rigs, runs, canEdit, onCreate, onOpen, onShowDay }: TimelineProps) {
  const clock = clockIn(time.timeZone);
  const move = useMoveRun(time.timeZone);
  const [held, setHeld] = useState<{ run: Run; shiftMs: number }>();
  const [sketch, setSketch] = useState<{ rig: string; span: Span }>();

  function shiftOf({ scheduleId, startUtcMs }: Run): number {
    if (held?.run.scheduleId === scheduleId && held.run.startUtcMs === startUtcMs) return held.shiftMs;
    const sent = move.isPending ? move.variables : undefined;
    return sent?.id === scheduleId && sent.fromUtcMs === startUtcMs ? sent.toUtcMs - startUtcMs : 0;
  }

  function drop() {
    if (!held) return;
    const { scheduleId: id, startUtcMs } = held.run;
    move.mutate({ id, fromUtcMs: startUtcMs, toUtcMs: startUtcMs + held.shiftMs });
    setHeld(undefined);
  }

  const status = held
    ? `Move to ${clock.moment(held.run.startUtcMs + held.shiftMs)}: let go or press Enter. Escape leaves it.`
    : sketch && `New run on ${sketch.rig}: ${clock.span(sketch.span)}`;
  return (
    <section aria-label="Timeline" className="card overflow-hidden">
      <div className="overflow-x-auto">
        <div className={clsx("relative isolate select-none", period.zoom === "week" && "min-w-4xl")}>
          <Heading {...{ period, clock, onShowDay }} nowUtcMs={time.nowUtcMs} />
          {rigs.map(({ name: rig, online }) => {
            const own = runs.filter(
              (run) =>
                run.rig === rig && run.endUtcMs > period.startUtcMs && run.startUtcMs < period.endUtcMs,
            );
            const tabStop = own.find(({ endUtcMs }) => endUtcMs > time.nowUtcMs) ?? own.at(-1);
            return (
              <div key={rig} className="flex h-13 border-t">
                <div className={clsx(NAMES, "flex flex-col justify-center")}>
                  <Link
                    href={`/rigs/${rig}`}
                    prefetch={false}
                    title={rig}
                    className="truncate font-medium hover:underline"
                  >
                    {rig}
                  </Link>
                  {!online && <span className="text-2xs text-warning">Offline</span>}
                </div>
                <Lane
                  {...{ rig, period, canEdit }}
                  nowUtcMs={time.nowUtcMs}
                  sketch={sketch?.rig === rig ? sketch.span : undefined}
                  onSketch={(span) => setSketch(span && { rig, span })}
                  onCreate={(span) => onCreate(rig, span)}
                >
                  {own.map((run) => (
                    <RunBar
                      key={run.plannedId}
                      {...{ run, period, clock }}
                      movable={canEdit && canMove(run, time.nowUtcMs) && !move.isPending}
                      shiftMs={shiftOf(run)}
                      tabStop={run === tabStop}
                      onShift={(shiftMs) => setHeld(shiftMs === 0 ? undefined : { run, shiftMs })}
                      onDrop={drop}
                      onOpen={() => onOpen(run)}
                    />
                  ))}
                </Lane>
              </div>
            );
          })}
        </div>
      </div>
      <div className="flex flex-wrap items-center justify-between gap-x-6 gap-y-1 border-t px-3 py-2 text-muted text-xs">
        <ul aria-label="Legend" className="flex flex-wrap gap-x-3 gap-y-1">
          {Object.values(LOOKS).map(({ label, icon: Icon, bar }) => (
            <li key={label} className="flex items-center gap-1.5">
              <span className={clsx("grid size-4 place-content-center rounded-sm border", bar)}>
                <Icon className="size-2.5!" />
              </span>
              {label}
            </li>
          ))}
        </ul>
        <p
          role="status"
          className={clsx("basis-full max-sm:sr-only 2xl:basis-auto", status && "font-medium text-ink")}
        >
          {status ??
            (canEdit &&
              "Click or drag on a row to plan a run. To move one, drag it, or press Shift with ← or →.")}
        </p>
      </div>
    </section>
  );
}

const contains = ({ startUtcMs, endUtcMs }: Span, utcMs: number) => utcMs >= startUtcMs && utcMs < endUtcMs;

function Heading({
  period,
  clock,
  nowUtcMs,
  onShowDay,
}: Pick<TimelineProps, "period" | "onShowDay"> & { clock: Clock; nowUtcMs: number }) {
  return (
    <div className="flex h-12">
      <div className={NAMES} />
      <div className="relative grow">
        {period.days.map((day, index) => (
          <button
            key={day.startUtcMs}
            type="button"
            aria-current={contains(day, nowUtcMs) ? "date" : undefined}
            style={boxOf(period, day)}
            onClick={() => onShowDay(index)}
            className="absolute inset-y-0 not-first:border-line-strong not-first:border-l px-2 pb-4 text-left font-medium text-muted text-xs -outline-offset-2 hover:bg-raised/60 aria-[current]:font-semibold aria-[current]:text-ink"
          >
            {clock.day(day.startUtcMs)}
            {contains(day, nowUtcMs) && (
              <span className="font-normal text-muted max-lg:sr-only"> · today</span>
            )}
          </button>
        ))}
        {period.marks.map(({ utcMs, hour }) => (
          <span
            key={utcMs}
            aria-hidden
            style={leftOf(period, utcMs)}
            className="pointer-events-none absolute bottom-1 -translate-x-1/2 text-2xs text-muted tabular-nums"
          >
            {String(hour).padStart(2, "0")}
          </span>
        ))}
        {contains(period, nowUtcMs) && (
          <span
            role="img"
            aria-label="Now"
            style={leftOf(period, nowUtcMs)}
            className="absolute -bottom-1 z-2 ml-px size-2 -translate-x-1/2 rounded-full bg-ink"
          />
        )}
      </div>
    </div>
  );
}

interface LaneProps {
  rig: string;
  period: Period;
  nowUtcMs: number;
  canEdit: boolean;
  sketch: Span | undefined;
  onSketch(span: Span | undefined): void;
  onCreate(span: Span): void;
  children: ReactNode;
}

function Lane({ rig, period, nowUtcMs, canEdit, sketch, onSketch, onCreate, children }: LaneProps) {
  const [fromX, setFromX] = useState<number>();

  function spanTo({ currentTarget, clientX }: PointerEvent, from: number): Span {
    const ends = [from, clientX].map((x) => timeAt(period, currentTarget, x));
    const startUtcMs = Math.min(...ends);
    const clicked = Math.abs(clientX - from) < DRAG_FROM_PIXELS;
    return {
      startUtcMs,
      endUtcMs: Math.max(...ends, startUtcMs + (clicked ? CLICKED_RUN_MS : period.stepMs)),
    };
  }

  function letGo() {
    setFromX(undefined);
    onSketch(undefined);
  }

  const line = "pointer-events-none absolute inset-y-0 border-l";
  return (
    // biome-ignore lint/a11y/useSemanticElements: these are bars on a time axis, not fields of a form
    <div
      role="group"
      aria-label={`Runs of ${rig}`}
      className={clsx("relative grow overflow-hidden", canEdit && "cursor-cell")}
      onPointerDown={(event) => {
        if (!canEdit || event.button !== 0 || timeAt(period, event.currentTarget, event.clientX) <= nowUtcMs)
          return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setFromX(event.clientX);
      }}
      onPointerMove={(event) => fromX !== undefined && onSketch(spanTo(event, fromX))}
      onPointerCancel={letGo}
      onPointerUp={(event) => {
        if (fromX !== undefined) onCreate(spanTo(event, fromX));
        letGo();
      }}
    >
      <span
        style={boxOf(period, { startUtcMs: 0, endUtcMs: nowUtcMs })}
        className="absolute inset-y-0 cursor-default bg-page"
      />
      {period.marks.map(({ utcMs }) => (
        <span key={utcMs} style={leftOf(period, utcMs)} className={clsx(line, "border-line/60")} />
      ))}
      {period.days.slice(1).map(({ startUtcMs }) => (
        <span
          key={startUtcMs}
          style={leftOf(period, startUtcMs)}
          className={clsx(line, "border-line-strong")}
        />
      ))}
      {children}
      {sketch && (
        <span
          style={boxOf(period, sketch)}
          className="absolute inset-y-2 rounded border border-accent bg-accent/20"
        />
      )}
      {contains(period, nowUtcMs) && (
        <span style={leftOf(period, nowUtcMs)} className={clsx(line, "border-ink border-l-2")} />
      )}
    </div>
  );
}
