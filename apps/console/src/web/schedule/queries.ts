import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { toast } from "sonner";
import type { Span } from "../../server/schedules/rule.ts";
import { type Answers, api, queryClient, trpc } from "../api/trpc.ts";
import { clockIn } from "./clock.ts";

export type Run = Answers["schedules"]["runs"][number];
export type Schedule = Answers["schedules"]["list"][number];
export type LabTime = Answers["schedules"]["time"];

const POLLED = { refetchInterval: 3000 };

export const useLabTime = () => useQuery(trpc.schedules.time.queryOptions(undefined, POLLED));
export const useOutlook = () => useQuery(trpc.schedules.outlook.queryOptions(undefined, POLLED));
export const useSchedules = () => useQuery(trpc.schedules.list.queryOptions(undefined, POLLED));
export const useRuns = ({ startUtcMs, endUtcMs }: Span) =>
  useQuery(
    trpc.schedules.runs.queryOptions(
      { startUtcMs, endUtcMs },
      { ...POLLED, placeholderData: keepPreviousData },
    ),
  );

export const reload = () => queryClient.invalidateQueries(trpc.schedules.pathFilter());

/** Reloads now, and again once the rigs have confirmed the change. */
export function reloadAfterChange(rigs: string[]): Promise<void> {
  api.schedules.confirm.query({ rigs }).then(reload, () => {});
  return reload();
}

export const exactly = (utcMs: number) => new Date(utcMs).toISOString();

/** Moves a run to another start, and offers to undo that. It stays pending until the timeline shows the result. */
export function useMoveRun(timeZone: string) {
  const move = useMutation({
    mutationFn: ({ id, fromUtcMs, toUtcMs }: { id: string; fromUtcMs: number; toUtcMs: number }) =>
      api.schedules.move.mutate({ id, run: exactly(fromUtcMs), to: exactly(toUtcMs) }),
    onSuccess({ rigs, problems }, { id, fromUtcMs, toUtcMs }) {
      toast.success(`Moved to ${clockIn(timeZone).moment(toUtcMs)}`, {
        description: problems[0]?.message,
        action: { label: "Undo", onClick: () => move.mutate({ id, fromUtcMs: toUtcMs, toUtcMs: fromUtcMs }) },
      });
      return reloadAfterChange(rigs);
    },
  });
  return move;
}
