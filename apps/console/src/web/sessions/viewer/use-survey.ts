import { useQuery } from "@tanstack/react-query";
import type { SessionDetail } from "../../../server/catalog/queries.ts";
import { api, trpc } from "../../api/trpc.ts";

const LIVE_MS = 2000;
const RETRY_MS = 5000;
const BUILDING_MS = 500;

/** An entry's layout in time, and how far its overview is. `edition` changes whenever there is more to see. */
export function useSurvey({ id, status, samples }: Pick<SessionDetail, "id" | "status" | "samples">) {
  const enabled = samples > 0;
  const { data: survey } = useQuery({
    queryKey: ["survey", id, status],
    queryFn: () => api.signals.survey.query({ id }),
    enabled,
    refetchInterval: ({ state }) =>
      state.data?.state !== "ready" && (state.data?.state === "building" ? BUILDING_MS : RETRY_MS),
  });
  const timeline = useQuery({
    queryKey: [...trpc.signals.timeline.queryKey({ id }), status],
    queryFn: () => api.signals.timeline.query({ id }),
    enabled,
    placeholderData: (before) => before,
    refetchInterval: ({ state }) => (state.error ? RETRY_MS : status === "recording" && LIVE_MS),
  });
  const progress = survey?.state === "building" ? survey.fraction : survey?.state === "ready" || !survey;
  return { survey, timeline, edition: `${status} ${progress} ${timeline.data?.seconds}` };
}
