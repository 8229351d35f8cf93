import { formatCount } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { api } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/states.tsx";
import { reloadHistory } from "./import-impedances.tsx";

const PAUSE_MS = 500;

/** One after the other; gives the reasons of those that failed. */
async function judgeAll(ids: string[]): Promise<string[]> {
  const problems = new Set<string>();
  for (const id of ids) {
    let survey = await api.signals.survey.query({ id });
    while (survey.state === "building") {
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      survey = await api.signals.survey.query({ id });
    }
    if (survey.state === "failed") problems.add(survey.message);
    await reloadHistory();
  }
  return [...problems];
}

/** Old recordings are measured when they are first opened, which this does for all of a subject's. */
export function UnjudgedNotice({ ids }: { ids: string[] }) {
  const judging = useMutation({ mutationFn: judgeAll });
  if (ids.length === 0) return null;
  return (
    <Notice level="info">
      <div className="flex flex-wrap items-start gap-2">
        <p className="min-w-48 flex-1">
          The noise of {formatCount(ids.length, "session")} is not known yet. Measuring it takes one pass over
          the files. {judging.data?.[0]}
        </p>
        <Button className="text-ink" busy={judging.isPending} onClick={() => judging.mutate(ids)}>
          Measure now
        </Button>
      </div>
    </Notice>
  );
}
