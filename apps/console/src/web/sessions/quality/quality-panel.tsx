import { formatCount, MEASURES, type Measure } from "@rigdeck/protocol";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { SessionDetail } from "../../../server/catalog/queries.ts";
import { api } from "../../api/trpc.ts";
import { QualityBadge } from "../../finding/quality-badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Segmented } from "../../ui/segmented.tsx";
import { Notice } from "../../ui/states.tsx";
import { useSurvey } from "../viewer/use-survey.ts";
import { ChannelTable } from "./channel-table.tsx";
import { MEASURE_LOOKS } from "./measures.ts";
import { QualityMap } from "./quality-map.tsx";

const LIVE_MS = 10_000;
const FLAGGED_AT_FIRST = 8;
const MEASURE_OPTIONS = MEASURES.map((value) => ({ value, label: MEASURE_LOOKS[value].label }));

/** What the signals were measured to be like, and why a channel is flagged. */
export function QualityPanel({ session }: { session: SessionDetail }) {
  const { id, status } = session;
  const { survey, timeline } = useSurvey(session);
  const [measure, setMeasure] = useState<Measure>("noiseMicrovolts");
  const [showsAll, setShowsAll] = useState(false);
  const { data } = useQuery({
    queryKey: ["quality", id, status, survey?.state],
    queryFn: () => api.signals.quality.query({ id }),
    enabled: survey !== undefined && survey.state !== "building",
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => status === "recording" && (state.data ? LIVE_MS : LIVE_MS / 5),
  });
  if (!data?.grade) return null;
  const { channels, grade } = data;
  const hasMap = data.overTime !== null && timeline.data;
  const listed = showsAll
    ? channels
    : channels.filter(({ flags }) => flags.length > 0).slice(0, FLAGGED_AT_FIRST);
  return (
    <section aria-label="Quality" className="space-y-2 pt-1">
      <div className="flex flex-wrap items-center gap-2">
        <h2 className="font-semibold">{status === "recording" ? "Quality so far" : "Quality"}</h2>
        <QualityBadge quality={grade.quality} reason={grade.reason} />
        <p className="grow text-muted">{grade.reason}</p>
        {hasMap && (
          <Segmented label="Measure" value={measure} options={MEASURE_OPTIONS} onChange={setMeasure} />
        )}
      </div>
      {hasMap && (
        <div className="card pt-3 pb-2">
          <QualityMap judgement={data} measure={measure} seconds={timeline.data.seconds} />
        </div>
      )}
      {data.overTime === null && (
        <Notice level="info">Quality over time shows once a copy of the files can be reached.</Notice>
      )}
      {listed.length > 0 && <ChannelTable channels={listed} />}
      <Button variant="ghost" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
        {showsAll ? "Show fewer" : `Show all ${formatCount(channels.length, "channel")}`}
      </Button>
    </section>
  );
}
