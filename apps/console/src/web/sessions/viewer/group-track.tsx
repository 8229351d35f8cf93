import { formatDuration } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useMemo } from "react";
import type { SessionDetail } from "../../../server/catalog/queries.ts";
import { trpc } from "../../api/trpc.ts";
import { middleOf, shifted } from "./span.ts";
import { alignmentAt, marksOf, type Timeline } from "./timeline.ts";
import { Track, type TrackProps } from "./track.tsx";
import { useSurvey } from "./use-survey.ts";

/** Of the page's own session, on whose axis the other is shown. */
type Shared = Pick<TrackProps, "timeline" | "span" | "ticks" | "cursor" | "pixels" | "height">;

function Heading({ id, rig, children }: { id: string; rig: string | null; children?: string }) {
  return (
    <p className="-ml-15 border-t pt-1.5 pb-0.5 text-muted text-xs">
      {/* A press on the traces captures the pointer, which would keep the click from the link. */}
      <Link
        href={`/sessions/${id}`}
        onPointerDown={(event) => event.stopPropagation()}
        className="link mr-2 font-medium text-ink"
      >
        {rig}
      </Link>
      {children}
    </p>
  );
}

function Aligned({
  session,
  other,
  edition,
  timeline,
  span,
  ...shared
}: Shared & { session: SessionDetail; other: Timeline; edition: string }) {
  const { shiftSeconds, errorMs } = alignmentAt(timeline, other, middleOf(span));
  const marks = useMemo(() => marksOf(other, session), [other, session]);
  const own = useMemo(() => shifted(span, shiftSeconds), [span, shiftSeconds]);
  return (
    <>
      <Heading id={session.id} rig={session.rig}>
        {errorMs === null
          ? "Aligned by the rigs’ own clocks, however far those differed"
          : `Aligned by the console’s clock, within ${formatDuration(errorMs / 1000)}`}
      </Heading>
      <Track {...shared} id={session.id} timeline={other} edition={edition} marks={marks} span={own} />
    </>
  );
}

function Member({ session, ...shared }: Shared & { session: SessionDetail }) {
  const { timeline, edition } = useSurvey(session);
  if (timeline.data) return <Aligned {...shared} session={session} other={timeline.data} edition={edition} />;
  return (
    <Heading id={session.id} rig={session.rig}>
      {session.samples === 0 ? "It has no samples." : timeline.error?.message}
    </Heading>
  );
}

/** Another session of the group, at the same moments. */
export function GroupTrack({ id, rig, ...shared }: Shared & { id: string; rig: string | null }) {
  const { data, error } = useQuery(
    trpc.sessions.get.queryOptions(
      { id },
      { refetchInterval: ({ state }) => state.data?.status === "recording" && 2000 },
    ),
  );
  return data ? (
    <Member {...shared} session={data} />
  ) : (
    <Heading id={id} rig={rig}>
      {error?.message}
    </Heading>
  );
}
