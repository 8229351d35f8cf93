import { formatCount } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { useMemo, useState } from "react";
import type { SessionDetail } from "../../../server/catalog/queries.ts";
import { useSize } from "../../instrument/canvas/use-size.ts";
import { Button } from "../../ui/button.tsx";
import { GroupTrack } from "./group-track.tsx";
import { MarkRow } from "./mark-row.tsx";
import { Minimap } from "./minimap.tsx";
import { around, fractionIn, middleOf, type Span, widthOf, within } from "./span.ts";
import { clockTimeOf, SESSION_TIME, ticksIn } from "./time-scale.ts";
import { marksOf, recordingAt, type Timeline } from "./timeline.ts";
import { Toolbar } from "./toolbar.tsx";
import { Track } from "./track.tsx";
import { movesIn, useGestures } from "./use-gestures.ts";
import { usePlace } from "./use-place.ts";

const TICK_SPACING = 104;
const HEIGHTS = { alone: 448, inGroup: 240 };
const RIGS_AT_A_TIME = 3;

/** The timestamp that the files have at a moment, where they have one. */
function sampleAt(timeline: Timeline, seconds: number): string {
  const { startSeconds, samples, firstTimestamp } = recordingAt(timeline, seconds);
  const sample = Math.round((seconds - startSeconds) * timeline.sampleRateHz);
  return sample >= 0 && sample < samples
    ? ` · sample ${(firstTimestamp + sample).toLocaleString("en-US")}`
    : "";
}

/** The toolbar, the axis, and a track for each rig. */
export function Stage({
  session,
  timeline,
  edition,
}: {
  session: SessionDetail;
  timeline: Timeline;
  edition: string;
}) {
  const [element, setElement] = useState<HTMLElement | null>(null);
  const [cursor, setCursor] = useState<number>();
  const [rigs, setRigs] = useState(RIGS_AT_A_TIME);
  const { width: pixels } = useSize(element);
  const place = usePlace();
  const marks = useMemo(() => marksOf(timeline, session), [timeline, session]);
  const gestures = useGestures(element, timeline, marks);
  const { span, hasClock, scale, labels, ticks } = useMemo(() => {
    const span = within(place.span, timeline);
    const clock = clockTimeOf(timeline, session.startedAt, span);
    const scale = (place.time === "clock" && clock) || SESSION_TIME;
    const labels = ticksIn(span, Math.max(2.5, pixels / TICK_SPACING), scale);
    return {
      span,
      hasClock: clock !== undefined,
      scale,
      labels,
      ticks: labels.map(({ seconds }) => fractionIn(span, seconds)),
    };
  }, [place.span, place.time, timeline, session.startedAt, pixels]);

  const others = place.group ? timeline.group : [];
  const shared = {
    timeline,
    span,
    ticks,
    cursor,
    pixels,
    height: others.length > 0 ? HEIGHTS.inGroup : HEIGHTS.alone,
  };
  const own = { id: session.id, timeline, edition, marks, pixels };
  const pointed = span.from + (cursor ?? 0) * widthOf(span);
  const pick = (picked: Span) =>
    movesIn(timeline).goTo(around(middleOf(picked), Math.max(2 * widthOf(picked), widthOf(span) / 8)));

  return (
    <>
      <Toolbar timeline={timeline} span={span} hasClock={hasClock} />
      <div className="rounded-b-lg bg-plot pt-2 pr-3.5 pb-1 pl-17 sm:pr-16">
        <Minimap {...own} span={span} />
        {marks.length > 0 && <MarkRow marks={marks} span={span} pixels={pixels} onPick={pick} />}
        <div
          ref={setElement}
          role="application"
          aria-label="Traces. Plus and minus zoom, and the arrows move."
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it is worked by keys, as a map is
          tabIndex={0}
          className="relative cursor-crosshair touch-pan-y select-none"
          {...gestures}
          onPointerMoveCapture={({ clientX, buttons, currentTarget }) => {
            const fraction = (clientX - currentTarget.getBoundingClientRect().left) / pixels;
            setCursor(buttons === 0 && fraction >= 0 && fraction <= 1 ? fraction : undefined);
          }}
          onPointerLeave={() => setCursor(undefined)}
        >
          <div className="sticky top-0 z-10 h-6 border-b bg-plot text-2xs text-muted tabular-nums leading-6">
            {labels.map(({ label }, at) => (
              <span
                key={ticks[at]}
                className="absolute -translate-x-1/2 whitespace-nowrap max-sm:last:-translate-x-3/4"
                style={{ left: `${100 * ticks[at]!}%` }}
              >
                {label}
              </span>
            ))}
            {cursor !== undefined && (
              <output
                className={clsx(
                  "absolute top-1 whitespace-nowrap rounded-sm bg-ink px-1.5 text-page leading-4",
                  cursor > 0.7 && "-translate-x-full",
                )}
                style={{ left: `${100 * cursor}%` }}
              >
                {scale.format(pointed, Math.max(widthOf(span) / pixels, 1 / timeline.sampleRateHz))}
                {sampleAt(timeline, pointed)}
              </output>
            )}
          </div>
          {others.length > 0 && <p className="-ml-15 pt-1.5 font-medium text-xs">{session.rig}</p>}
          <Track {...shared} {...own} />
          {others.slice(0, rigs).map((other) => (
            <GroupTrack key={other.id} {...shared} {...other} />
          ))}
          {cursor !== undefined && (
            <div
              className="pointer-events-none absolute top-6 bottom-5 w-px bg-ink/40"
              style={{ left: `${100 * cursor}%` }}
            />
          )}
        </div>
        {others.length > rigs && (
          <Button variant="ghost" onClick={() => setRigs(rigs + RIGS_AT_A_TIME)}>
            Show {formatCount(Math.min(RIGS_AT_A_TIME, others.length - rigs), "more rig")}
          </Button>
        )}
      </div>
    </>
  );
}
