import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { trpc } from "../api/trpc.ts";
import { setLabZone } from "../ui/moment.ts";

const ASK_AGAIN_MS = { known: 60_000, unknown: 2000 };

/** The lab's time zone, once it is known and all moments are written in it. */
export function useLabZone(): string | undefined {
  const timeZone = useQuery(
    trpc.schedules.time.queryOptions(undefined, {
      refetchInterval: ({ state }) => (state.data ? ASK_AGAIN_MS.known : ASK_AGAIN_MS.unknown),
    }),
  ).data?.timeZone;
  // Not an effect, which would come after the page has been written.
  useMemo(() => timeZone && setLabZone(timeZone), [timeZone]);
  return timeZone;
}
