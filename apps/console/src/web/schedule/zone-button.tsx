import { useMutation } from "@tanstack/react-query";
import { Globe } from "lucide-react";
import { useId, useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { reload } from "./queries.ts";

/** Names the lab's time zone, and lets an admin change it. */
export function ZoneButton({ timeZone }: { timeZone: string }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button variant="ghost" icon={Globe} tooltip="The lab's time zone" onClick={() => setOpen(true)}>
        {timeZone}
      </Button>
      {open && <ZoneDialog timeZone={timeZone} onClose={() => setOpen(false)} />}
    </>
  );
}

function ZoneDialog({ timeZone, onClose }: { timeZone: string; onClose(): void }) {
  const listId = useId();
  const disabledReason = useRoleReason("admin");
  const change = useMutation(
    trpc.schedules.setTimeZone.mutationOptions({
      onSuccess: () => reload().then(onClose),
      meta: { showsOwnError: true },
    }),
  );
  return (
    <Dialog
      title="The lab's time zone"
      description="Daily schedules keep their time of day in a new zone. Single runs and intervals keep their moment."
      onClose={onClose}
      onSubmit={(form) => change.mutate({ timeZone: String(form.get("zone")) })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={change.isPending} disabledReason={disabledReason}>
            Change zone
          </Button>
        </>
      }
    >
      <LabelledInput label="Time zone" name="zone" list={listId} required defaultValue={timeZone} />
      <datalist id={listId}>
        {Intl.supportedValuesOf("timeZone").map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      {change.error && <Notice level="fault">{change.error.message}</Notice>}
    </Dialog>
  );
}
