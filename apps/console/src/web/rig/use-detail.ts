import type { RigDetail, RigStatus } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { trpc } from "../api/trpc.ts";

/** A rig's settings and channels, fetched again whenever its status shows that they have changed. */
export function useDetail(name: string, status: RigStatus | undefined): RigDetail | undefined {
  const { data: detail, refetch } = useQuery(
    trpc.rigs.detail.queryOptions(
      { rig: name },
      { enabled: Boolean(status), staleTime: Number.POSITIVE_INFINITY },
    ),
  );

  // Each new status is another try, so a failed fetch heals by itself.
  useEffect(() => {
    if (status && status.detailTag !== detail?.tag) void refetch({ cancelRefetch: false });
  }, [status, detail?.tag, refetch]);

  return detail;
}
