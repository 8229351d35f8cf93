import { formatBytes, formatCount } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Download, X } from "lucide-react";
import type { ExportJob } from "../../server/exports/export-jobs.ts";
import type { ExportOrder } from "../../server/exports/order.ts";
import { exportFileUrl, exportZipUrl } from "../../server/fetch/addresses.ts";
import { useMe } from "../api/access.ts";
import { queryClient, trpc } from "../api/trpc.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { Meter } from "../ui/meter.tsx";
import { formatClock } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";
import { download } from "./download.ts";

export const FORMAT_NAMES: Record<ExportOrder["format"], string> = {
  nwb: "NWB",
  raw: "Raw, for spike sorters",
  mat: "MATLAB",
  neuroscope: "NeuroScope",
  traditional: "Intan, traditional",
  "per-signal": "Intan, a file per signal",
  "per-channel": "Intan, a file per channel",
};

export const reloadExports = () => queryClient.invalidateQueries(trpc.exports.list.pathFilter());

const isOver = ({ state }: ExportJob) => state.kind === "done" || state.kind === "failed";

function Outcome({ job: { id, state } }: { job: ExportJob }) {
  if (state.kind === "failed") return null;
  if (state.kind === "waiting") return <span className="text-muted">Waiting for its turn</span>;
  if (state.kind !== "done") {
    const label = state.kind === "fetching" ? "Fetching the files" : "Exporting";
    return (
      <span className="flex items-center gap-2 text-muted tabular-nums">
        {label} <Meter label={label} fraction={state.fraction} className="w-24" />{" "}
        {Math.floor(100 * state.fraction)}%
      </span>
    );
  }
  const { files } = state;
  const size = formatBytes(files.reduce((sum, file) => sum + file.bytes, 0));
  const href = files.length === 1 ? exportFileUrl(id, files[0]!.path) : exportZipUrl(id);
  return (
    <Button icon={Download} variant="primary" onClick={() => download(href)}>
      Download {formatCount(files.length, "file")} ({size})
    </Button>
  );
}

function summaryOf({ order, by, askedUtcMs }: ExportJob): string {
  const { recording, channels, startSeconds, endSeconds, lfpHz, alignTo } = order;
  const parts = [
    recording && `recording ${recording}`,
    channels?.join(","),
    startSeconds && `from ${startSeconds} s`,
    endSeconds && `to ${endSeconds} s`,
    lfpHz && `LFP at ${lfpHz} Hz`,
    alignTo && "aligned",
    `${by}, ${formatClock(askedUtcMs)}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** The exports of one entry that run or are kept, whoever asked for them. */
export function ExportList({ sessionId }: { sessionId: string }) {
  const me = useMe().data;
  const { data: jobs = [] } = useQuery(
    trpc.exports.list.queryOptions(
      { sessionId },
      { refetchInterval: ({ state }) => (state.data?.every(isOver) ? 30_000 : 500) },
    ),
  );
  const remove = useMutation(trpc.exports.remove.mutationOptions({ onSettled: reloadExports }));
  if (jobs.length === 0) return null;
  return (
    <ul aria-label="Exports" className="card divide-y">
      {jobs.map((job) => (
        <li key={job.id} className="space-y-2 px-3 py-2">
          <div className="flex flex-wrap items-center justify-end gap-x-3 gap-y-2">
            <p className="wrap-anywhere min-w-0 grow">
              <span className="mr-2 font-medium">{FORMAT_NAMES[job.order.format]}</span>
              <span className="text-muted text-xs">{summaryOf(job)}</span>
            </p>
            <Outcome job={job} />
            <IconButton
              icon={X}
              label={isOver(job) ? "Remove this export" : "Cancel this export"}
              disabledReason={me?.role === "admin" || me?.name === job.by ? undefined : `It is ${job.by}'s.`}
              onClick={() => remove.mutate({ id: job.id })}
            />
          </div>
          {job.state.kind === "failed" && <Notice level="fault">{job.state.message}</Notice>}
          {job.state.kind === "done" && job.state.warnings.length > 0 && (
            <Notice level="warning">
              {job.state.warnings.map((warning) => (
                <p key={warning}>{warning}</p>
              ))}
            </Notice>
          )}
        </li>
      ))}
    </ul>
  );
}
