import { formatCount } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { ChevronRight, RefreshCw, Trash2 } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { toast } from "sonner";
import { trpc } from "../api/trpc.ts";
import { Refusal } from "../describing/inputs.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Meter } from "../ui/meter.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";
import { Switch } from "../ui/switch.tsx";
import { type Folder, OWN_COMPUTER, reloadFolders } from "./queries.ts";

const MAX_PROBLEMS_SHOWN = 500;

function Scanning({ progress }: { progress: NonNullable<Folder["progress"]> }) {
  if (progress === "waiting")
    return <p className="text-muted">Waiting for another folder on its computer…</p>;
  const { listed, files, filesDone } = progress;
  return (
    <div className="flex items-center gap-3">
      <Meter label="Indexing" fraction={listed ? filesDone / (files || 1) : 0} className="w-40 shrink-0" />
      <span className="text-muted tabular-nums">
        {listed
          ? `${filesDone.toLocaleString("en-US")} of ${formatCount(files, "file")}`
          : `${formatCount(files, "file")} found so far`}
      </span>
    </div>
  );
}

function Contents({ folder: { path, entries, files, added, scannedUtcMs } }: { folder: Folder }) {
  if (scannedUtcMs === null) return null;
  return (
    <p className="text-muted">
      <Link
        href={`/sessions?${new URLSearchParams({ query: path.slice(0, 200) })}`}
        prefetch={false}
        className="link text-ink"
      >
        {formatCount(entries ?? 0, "recording")}
      </Link>{" "}
      in {formatCount(files, "Intan file")}. Scanned {formatMoment(scannedUtcMs)}
      {added > 0 && `, which added ${added.toLocaleString("en-US")}`}.
    </p>
  );
}

function Problems({ id, count }: { id: number; count: number }) {
  const [open, setOpen] = useState(false);
  const request = { id, limit: MAX_PROBLEMS_SHOWN };
  const { data: problems, error } = useQuery(trpc.folders.problems.queryOptions(request, { enabled: open }));
  return (
    <details className="group" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="flex w-fit cursor-pointer list-none items-center gap-1 rounded-sm font-medium text-warning">
        <ChevronRight className="transition-transform group-open:rotate-90" />
        {formatCount(count, "problem")}
      </summary>
      <Refusal error={error} />
      <ul className="wrap-anywhere mt-1.5 ml-1.5 space-y-1.5 border-l pl-3 text-xs">
        {problems?.map(({ path, message }) => (
          <li key={path + message}>{message}</li>
        ))}
        {count > MAX_PROBLEMS_SHOWN && (
          <li className="text-muted">
            These are the first {MAX_PROBLEMS_SHOWN}. <code>rigdeck index</code> lists more.
          </li>
        )}
      </ul>
    </details>
  );
}

function RemoveDialog({ folder: { id, path }, onClose }: { folder: Folder; onClose(): void }) {
  const remove = useMutation(
    trpc.folders.remove.mutationOptions({
      onSuccess: ({ entriesRemoved }) =>
        void toast.success(`Took ${formatCount(entriesRemoved, "recording")} out of the catalog`),
      onSettled: reloadFolders,
    }),
  );
  return (
    <Dialog
      title={`Forget ${path}?`}
      description="No file is touched. Its recordings leave the catalog, but for those that have another copy or that someone has described."
      onClose={onClose}
      onSubmit={() => remove.mutate({ id })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="danger" busy={remove.isPending}>
            Forget folder
          </Button>
        </>
      }
    />
  );
}

export function FolderRow({ folder }: { folder: Folder }) {
  const { id, path, rig, watched, progress, failure, problems } = folder;
  const [removing, setRemoving] = useState(false);
  const scan = useMutation(trpc.folders.scan.mutationOptions({ onSettled: reloadFolders }));
  const watch = useMutation(trpc.folders.watch.mutationOptions({ onSettled: reloadFolders }));
  return (
    <li className="space-y-2 px-4 py-3">
      <div className="flex flex-wrap items-center gap-x-4 gap-y-2">
        <div className="w-64 grow">
          <h2 className="wrap-anywhere font-medium font-mono">{path}</h2>
          <p className="text-muted text-xs">{rig ?? OWN_COMPUTER}</p>
        </div>
        <span className="flex items-center gap-2">
          <Switch
            label={`Watch ${path}`}
            checked={watched}
            onChange={(on) => watch.mutate({ id, watched: on })}
          />
          Watch
        </span>
        <span className="flex gap-1.5">
          <Button
            icon={RefreshCw}
            busy={progress !== null || scan.isPending}
            onClick={() => scan.mutate({ id })}
          >
            Scan again
          </Button>
          <IconButton icon={Trash2} label={`Forget ${path}`} onClick={() => setRemoving(true)} />
        </span>
      </div>
      {progress ? <Scanning progress={progress} /> : <Contents folder={folder} />}
      {failure && !progress && (
        <Notice level="warning">
          <strong className="font-semibold">Unreachable.</strong> {failure.message}
          {folder.entries ? " Its recordings stay in the catalog." : ""}
        </Notice>
      )}
      {problems ? <Problems key={folder.triedUtcMs} id={id} count={problems} /> : null}
      {removing && <RemoveDialog folder={folder} onClose={() => setRemoving(false)} />}
    </li>
  );
}
