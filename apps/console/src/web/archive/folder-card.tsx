import { formatBytes, formatCount } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { CircleCheck, Unplug } from "lucide-react";
import { useState } from "react";
import { type Answers, trpc } from "../api/trpc.ts";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Fact, LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { Card, reloadArchive } from "./parts.tsx";

export function FolderDialog({ folder, onClose }: { folder: string | null; onClose(): void }) {
  const use = useMutation(
    trpc.archive.setFolder.mutationOptions({
      meta: { showsOwnError: true },
      onSuccess: () => reloadArchive().then(onClose),
    }),
  );
  return (
    <Dialog
      title="The archive's folder"
      description="A folder on the console's computer, often a mounted network disk. Mount it first. No file is moved or removed, and a folder that is an archive already is taken up with its sessions."
      onClose={onClose}
      onSubmit={(form) => use.mutate({ folder: String(form.get("folder")) })}
      footer={
        <>
          {folder && (
            <Button className="mr-auto" onClick={() => use.mutate({ folder: null })}>
              Turn off
            </Button>
          )}
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={use.isPending}>
            Use this folder
          </Button>
        </>
      }
    >
      <div className="space-y-3">
        <LabelledInput
          label="Full path"
          name="folder"
          required
          autoFocus
          spellCheck={false}
          defaultValue={folder ?? ""}
          placeholder="/mnt/nas/rigdeck"
        />
        {use.error && <Notice level="fault">{use.error.message}</Notice>}
      </div>
    </Dialog>
  );
}

export type ArchiveState = NonNullable<Answers["archive"]["status"]["state"]>;

export function FolderCard({ folder, state }: { folder: string; state: ArchiveState }) {
  const [changing, setChanging] = useState(false);
  const { unreachable, problem, sessions, bytes, freeBytes, backlog } = state;
  const waitingBytes = backlog.reduce((sum, rig) => sum + rig.bytes, 0);
  return (
    <Card title="Folder" action={<Button onClick={() => setChanging(true)}>Change</Button>}>
      <p className="flex flex-wrap items-center gap-2">
        <code className="wrap-anywhere text-xs">{folder}</code>
        <Badge tone={unreachable ? "warning" : "ok"} icon={unreachable ? Unplug : CircleCheck}>
          {unreachable ? "Unreachable" : "Mounted"}
        </Badge>
      </p>
      {(unreachable ?? problem) && <Notice level="warning">{unreachable ?? problem}</Notice>}
      <dl className="grid grid-cols-2 gap-x-6 gap-y-3.5 md:grid-cols-4">
        <Fact name="Holds">{formatCount(sessions, "session")}</Fact>
        <Fact name="Size">{formatBytes(bytes)}</Fact>
        <Fact name="Free">{freeBytes === null ? "–" : formatBytes(freeBytes)}</Fact>
        <Fact name="Waiting on rigs">{backlog.length === 0 ? "Nothing" : formatBytes(waitingBytes)}</Fact>
      </dl>
      {changing && <FolderDialog folder={folder} onClose={() => setChanging(false)} />}
    </Card>
  );
}
