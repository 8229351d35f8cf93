import { formatBytes } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { DatabaseBackup } from "lucide-react";
import type { Occasion } from "../../server/backups/backup-files.ts";
import { trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { CopyButton } from "../ui/copy.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";
import { Card } from "./parts.tsx";

const OCCASIONS: Record<Occasion, string> = {
  daily: "Daily",
  asked: "On request",
  "before-upgrade": "Before an upgrade",
  "before-restore": "Before a restore",
};

export function BackupsCard() {
  const { data: backups, error, refetch } = useQuery(trpc.backups.list.queryOptions());
  const create = useMutation(trpc.backups.create.mutationOptions({ onSettled: () => refetch() }));
  const action = (
    <Button icon={DatabaseBackup} busy={create.isPending} onClick={() => create.mutate()}>
      Back up now
    </Button>
  );
  return (
    <Card title="Catalog backups" action={action}>
      <p className="text-muted text-xs">
        One is made each day, and copied into the archive. To bring one back, stop the console and run{" "}
        <code>rigdeck restore</code>.
      </p>
      {error && <Notice level="fault">{error.message}</Notice>}
      {backups?.length === 0 && <p className="text-muted">None yet.</p>}
      <ul className="max-h-48 overflow-y-auto tabular-nums empty:hidden">
        {backups?.map(({ path, name, occasion, utcMs, bytes }) => (
          <li key={name} className="flex items-center gap-3">
            <span>{formatMoment(utcMs)}</span>
            <span className="grow text-muted">{OCCASIONS[occasion]}</span>
            <span className="whitespace-nowrap">{formatBytes(bytes)}</span>
            <CopyButton what={`the path of ${name}`} text={path} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
