import { Activity } from "lucide-react";
import type { SessionDetail } from "../../../server/catalog/queries.ts";
import { Meter } from "../../ui/meter.tsx";
import { EmptyState, ErrorState, LoadingState, Notice } from "../../ui/states.tsx";
import { Stage } from "./stage.tsx";
import { usePlaceInAddress, VIEWER_ID } from "./use-place.ts";
import { useSurvey } from "./use-survey.ts";

function Contents({ session }: { session: SessionDetail }) {
  const { survey, timeline, edition } = useSurvey(session);
  const hasPlace = usePlaceInAddress();
  if (session.samples === 0) {
    return (
      <EmptyState icon={Activity} title="No samples">
        {session.status === "recording"
          ? "They show here as soon as the rig has written some."
          : "Nothing was recorded, so there is nothing to show."}
      </EmptyState>
    );
  }
  if (!timeline.data || !hasPlace) {
    if (!timeline.error) return <LoadingState label="Opening the recording…" />;
    return (
      <ErrorState title="The signals cannot be shown now" error={timeline.error} onRetry={timeline.refetch} />
    );
  }
  return (
    <>
      {survey?.state === "building" && (
        <Notice level="info" className="rounded-t-lg">
          Making the overview, which takes one pass over the files: {Math.floor(100 * survey.fraction)}%. It
          goes on if you leave, and you can zoom in meanwhile.
          <Meter label="Overview" fraction={survey.fraction} className="mt-1.5" />
        </Notice>
      )}
      {survey?.state === "failed" && (
        <Notice level="warning" className="rounded-t-lg">
          The overview cannot be completed, so wide views may have blanks. {survey.message}
        </Notice>
      )}
      <Stage session={session} timeline={timeline.data} edition={edition} />
    </>
  );
}

/** An entry's signals, from the whole of it down to single samples. */
export function SessionViewer({ session }: { session: SessionDetail }) {
  if (session.status === "missed") return null;
  return (
    <section id={VIEWER_ID} aria-label="Signals" className="card flex flex-col">
      <Contents key={session.id} session={session} />
    </section>
  );
}
