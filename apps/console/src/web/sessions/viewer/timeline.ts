import type { Position, RigEvent, Session } from "@rigdeck/protocol";
import type { Answers } from "../../api/trpc.ts";
import type { Span } from "./span.ts";

export type Timeline = Answers["signals"]["timeline"];

type Timed = Pick<Timeline, "recordings" | "sampleRateHz">;
type Recording = Timeline["recordings"][number];

/** The last that has begun, or else the first. */
export const recordingAt = ({ recordings }: Timed, seconds: number): Recording =>
  recordings.findLast(({ startSeconds }) => startSeconds <= seconds) ?? recordings[0]!;

/** By the console's clock; undefined for an old recording. */
export function utcMsAt(timeline: Timed, seconds: number): number | undefined {
  const { clock, startSeconds } = recordingAt(timeline, seconds);
  return clock
    ? clock.firstUtcMs + (1000 * (seconds - startSeconds)) / (1 + clock.driftPpm / 1e6)
    : undefined;
}

export function secondsAtUtc({ recordings }: Timed, utcMs: number): number | undefined {
  const { clock, startSeconds } =
    recordings.findLast(({ clock }) => clock && clock.firstUtcMs <= utcMs) ?? recordings[0]!;
  return clock ? startSeconds + ((utcMs - clock.firstUtcMs) / 1000) * (1 + clock.driftPpm / 1e6) : undefined;
}

/** Undefined in a recording without samples. */
export function secondsAt(
  { recordings, sampleRateHz }: Timed,
  { recording, timestamp }: Position,
): number | undefined {
  const found = recordings.find(({ index }) => index === recording);
  return found && found.startSeconds + (timestamp - found.firstTimestamp) / sampleRateHz;
}

/**
 * What to add to one session's time to get another's, around a moment. Boards drift apart by far less than a pixel
 * across any view, so one figure serves for all of it. `errorMs` is null where it has no bound.
 */
export function alignmentAt(
  own: Timed,
  other: Timed,
  seconds: number,
): { shiftSeconds: number; errorMs: number | null } {
  const theirs = secondsAtUtc(other, utcMsAt(own, seconds) ?? 0) ?? seconds;
  const [ownMs, otherMs] = [recordingAt(own, seconds), recordingAt(other, theirs)].map(
    ({ clock }) => clock?.errorMs ?? null,
  );
  return {
    shiftSeconds: theirs - seconds,
    errorMs: ownMs == null || otherMs == null ? null : ownMs + otherMs,
  };
}

export interface Mark extends Span {
  kind: "marker" | "gap" | "warning" | "event";
  text: string;
}

/** These say nothing about what the signals hold. */
const isBookkeeping = ({ body, level }: RigEvent) =>
  body.kind === "gap" || (level === "info" && /^(files-|clock-fit|session-|recording-)/.test(body.kind));

/** A session's markers, events and gaps on its time axis, in order. */
export function marksOf(
  timeline: Timeline,
  session: Pick<Session, "gaps"> & { kind: string; events: RigEvent[] },
): Mark[] {
  const { sampleRateHz, recordings } = timeline;
  const events = session.events.flatMap((event): Mark | [] => {
    if (isBookkeeping(event)) return [];
    const at = event.position
      ? secondsAt(timeline, event.position)
      : secondsAtUtc(timeline, Date.parse(event.at));
    const kind = event.body.kind === "marker" ? "marker" : event.level === "info" ? "event" : "warning";
    return at === undefined ? [] : { kind, text: event.message, from: at, to: at };
  });
  const reported = (session.kind === "session" ? session.gaps : []).flatMap((gap): Mark | [] => {
    const from = secondsAt(timeline, { recording: gap.recording, timestamp: gap.firstTimestamp });
    if (from === undefined) return [];
    const resumed = recordings.find(({ index }) => index > gap.recording)?.startSeconds ?? from;
    const to = gap.samples === null ? Math.max(from, resumed) : from + gap.samples / sampleRateHz;
    return { kind: "gap", text: `Gap: ${gap.cause}`, from, to };
  });
  const found = timeline.gaps.map(
    ([from, to]): Mark => ({
      kind: "gap",
      text: "Gap: the files skip this time",
      from: from / sampleRateHz,
      to: to / sampleRateHz,
    }),
  );
  return [...events, ...reported, ...found].sort((a, b) => a.from - b.from);
}
