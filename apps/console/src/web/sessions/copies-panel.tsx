import { formatCount } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { CircleCheck, OctagonAlert, ShieldCheck, Trash2, Unplug, Upload } from "lucide-react";
import { useState } from "react";
import type { SessionDetail } from "../../server/catalog/queries.ts";
import { useMe, useRoleReason } from "../api/access.ts";
import { type Answers, trpc } from "../api/trpc.ts";
import { DAMAGE_NAMES } from "../archive/words.ts";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { CopyButton } from "../ui/copy.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";
import { DeleteDialog } from "./delete-dialog.tsx";

type Report = Answers["archive"]["copies"];
type Progress = NonNullable<Report["archive"]>;

function PathCell({ path }: { path: string | null }) {
  return (
    <td className="py-1! text-muted">
      {path && (
        <span className="flex items-center gap-1">
          <code className="text-xs">{path}</code>
          <CopyButton what={`the path ${path}`} text={path} />
        </span>
      )}
    </td>
  );
}

function CopyRow({ copy, isDamaged }: { copy: Report["copies"][number]; isDamaged: boolean }) {
  const { kind, rig, path, reachable, lastVerifiedUtcMs } = copy;
  const [tone, icon, state] = !reachable
    ? (["warning", Unplug, "Unreachable"] as const)
    : isDamaged
      ? (["fault", OctagonAlert, "Damaged"] as const)
      : (["ok", CircleCheck, "Reachable"] as const);
  const unchecked = { original: "Checksums taken as written", archive: "Not verified", indexed: "Never" }[
    kind
  ];
  return (
    <tr>
      <th scope="row">
        {kind === "archive" ? "Archive" : (rig ?? "Console")}
        {kind !== "archive" && <span className="ml-2 font-normal text-muted">{kind}</span>}
      </th>
      <td>
        <Badge tone={tone} icon={icon}>
          {state}
        </Badge>
      </td>
      <td>
        {lastVerifiedUtcMs ? (
          formatMoment(lastVerifiedUtcMs)
        ) : (
          <span className="text-muted">{unchecked}</span>
        )}
      </td>
      <PathCell path={path} />
    </tr>
  );
}

function UploadRow({ folder, closedFiles, verifiedFiles, holdUp }: Progress) {
  return (
    <tr>
      <th scope="row">Archive</th>
      <td>
        <Badge tone={holdUp ? "warning" : "accent"} icon={Upload}>
          {holdUp ? "Waiting" : "In progress"}
        </Badge>
      </td>
      <td>
        {verifiedFiles} of {formatCount(closedFiles, "closed file")}
      </td>
      <PathCell path={folder} />
    </tr>
  );
}

/** Where an entry's files are, and how far each copy can be trusted. */
export function CopiesPanel({ session }: { session: SessionDetail }) {
  const { id } = session;
  const { data, error, refetch } = useQuery(
    trpc.archive.copies.queryOptions({ id }, { refetchInterval: 3000 }),
  );
  const check = useMutation(trpc.archive.check.mutationOptions({ onSettled: () => refetch() }));
  const operatorReason = useRoleReason("operator");
  const isAdmin = useMe().data?.role === "admin";
  const [deleting, setDeleting] = useState(false);
  if (!data) return error && <Notice level="fault">The copies did not load. {error.message}</Notice>;
  const { copies, archive, isArchiveOff } = data;
  const isAway = copies.some(({ kind, reachable }) => kind === "archive" && !reachable);
  return (
    <div className="space-y-2 pt-1">
      <div className="flex flex-wrap items-center gap-2">
        <h2 className="grow font-semibold">
          Copies <span className="ml-1 font-normal text-muted">{copies.length}</span>
        </h2>
        {archive?.complete && (
          <Button
            icon={ShieldCheck}
            busy={check.isPending || (archive.isBeingChecked && !isAway)}
            disabledReason={operatorReason ?? (isAway ? "The archive is not mounted." : undefined)}
            onClick={() => check.mutate({ id })}
          >
            Check the archive's copy
          </Button>
        )}
        {isAdmin && session.kind === "session" && (
          <Button icon={Trash2} onClick={() => setDeleting(true)}>
            Delete session
          </Button>
        )}
      </div>
      {archive?.holdUp && <Notice level="warning">{archive.holdUp}</Notice>}
      {archive && archive.damaged.length > 0 && (
        <Notice level="fault">
          {archive.damaged.map(({ path, damage }) => (
            <p key={path}>
              {DAMAGE_NAMES[damage]}: {path}
            </p>
          ))}
        </Notice>
      )}
      {(copies.length > 0 || archive) && (
        <ScrollingTable label="Copies">
          <thead>
            <tr>
              <th>Where</th>
              <th>State</th>
              <th>Last verified</th>
              <th className="w-1/2">Path</th>
            </tr>
          </thead>
          <tbody className="whitespace-nowrap">
            {copies.map((copy) => (
              <CopyRow
                key={copy.id}
                copy={copy}
                isDamaged={copy.kind === "archive" && !!archive?.damaged.length}
              />
            ))}
            {archive && !archive.complete && <UploadRow {...archive} />}
          </tbody>
        </ScrollingTable>
      )}
      {isArchiveOff && copies.length === 1 && copies[0]!.kind === "original" && (
        <p className="text-muted text-xs">This is the only copy. An admin can set up an archive.</p>
      )}
      {deleting && <DeleteDialog id={id} report={data} onClose={() => setDeleting(false)} />}
    </div>
  );
}
