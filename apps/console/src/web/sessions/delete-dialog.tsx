import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { toast } from "sonner";
import { type Answers, queryClient, trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";

interface Props {
  id: string;
  report: Answers["archive"]["copies"];
  onClose(): void;
}

export function DeleteDialog({ id, report: { copies, archive }, onClose }: Props) {
  const router = useRouter();
  const [typed, setTyped] = useState("");
  const [leaveUnreachable, setLeaveUnreachable] = useState(false);
  const remove = useMutation(
    trpc.archive.deleteSession.mutationOptions({
      meta: { showsOwnError: true },
      onSuccess({ left }) {
        toast("Deleted the session", { description: left.length > 0 && `Left in place: ${left.join(", ")}` });
        queryClient.removeQueries(trpc.sessions.list.pathFilter());
        router.replace("/sessions");
      },
    }),
  );
  const partial =
    archive?.folder && !archive.complete ? [{ kind: "archive", rig: null, path: archive.folder }] : [];
  const isConfirmed = typed.trim().toLowerCase() === "delete";
  return (
    <Dialog
      title="Delete this session?"
      description="Its recordings, events and description go for good."
      onClose={onClose}
      onSubmit={() => isConfirmed && remove.mutate({ id, leaveUnreachable })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            type="submit"
            variant="danger"
            busy={remove.isPending}
            disabledReason={isConfirmed ? undefined : "Type “delete” first."}
          >
            Delete the session
          </Button>
        </>
      }
    >
      <div className="space-y-3">
        <ul className="space-y-2">
          {[...copies, ...partial].map(({ kind, rig, path }) => (
            <li key={`${rig} ${path}`}>
              {kind === "indexed"
                ? "Stays, being an indexed folder"
                : `Is removed from ${rig ?? "the archive"}`}
              <code className="wrap-anywhere block text-muted text-xs">{path}</code>
            </li>
          ))}
        </ul>
        {(remove.error || copies.some(({ kind, reachable }) => kind !== "indexed" && !reachable)) && (
          <label htmlFor="leave-unreachable" className="flex items-center gap-2">
            <Checkbox
              id="leave-unreachable"
              label="Leave the copies that cannot be reached"
              checked={leaveUnreachable}
              onChange={setLeaveUnreachable}
            />
            Leave the copies that cannot be reached
          </label>
        )}
        <LabelledInput
          label="Type “delete” to confirm"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        {remove.error && <Notice level="fault">{remove.error.message}</Notice>}
      </div>
    </Dialog>
  );
}
