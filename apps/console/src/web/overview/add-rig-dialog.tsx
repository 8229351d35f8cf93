import { RigName } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { api } from "../api/trpc.ts";
import { useFleet } from "../rig/fleet.ts";
import { Button } from "../ui/button.tsx";
import { Command } from "../ui/copy.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";

/** A name as it was typed, or else the sentence that says what is wrong with it. */
export function checkedRigName(typed: string): string {
  const name = typed.trim().toLowerCase();
  const { error } = RigName.safeParse(name);
  if (error) throw new Error(`The name ${error.issues[0]!.message}.`);
  return name;
}

async function invite(typed: string) {
  const rig = checkedRigName(typed);
  return { rig, ...(await api.rigs.add.mutate({ name: rig })) };
}

interface JoinDialogProps {
  rig: string;
  joinToken: string;
  expiresUtcMs: number;
  onClose(): void;
}

/** The command for a rig's computer, and whether that has come online. */
export function JoinDialog({ rig, joinToken, expiresUtcMs, onClose }: JoinDialogProps) {
  const summary = useFleet(({ rigs }) => rigs?.find(({ name }) => name === rig));
  // A rig that moves is online from its old computer meanwhile.
  const [oldBootId] = useState(summary?.status?.bootId);
  const online = summary?.online && summary.status?.bootId !== oldBootId;
  return (
    <Dialog
      title={`Connect ${rig}`}
      description={`Run this on the computer that the SmartBox is plugged into. The token works once, until ${formatMoment(expiresUtcMs)}.`}
      onClose={onClose}
      footer={<Button onClick={onClose}>Done</Button>}
    >
      <Command>{`rigdeck agent --data rigdeck-${rig} --join ${joinToken}`}</Command>
      <p role="status" className={online ? "text-ok" : "text-muted"}>
        {online ? `${rig} is online.` : "Waiting for the rig…"}
      </p>
    </Dialog>
  );
}

export function AddRigDialog({ onClose }: { onClose(): void }) {
  const add = useMutation({ mutationFn: invite, meta: { showsOwnError: true } });
  if (add.data) return <JoinDialog {...add.data} onClose={onClose} />;
  return (
    <Dialog
      title="Add a rig"
      description="A rig is one SmartBox and the agent on its computer."
      onClose={onClose}
      onSubmit={(form) => add.mutate(String(form.get("name")))}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={add.isPending}>
            Add rig
          </Button>
        </>
      }
    >
      <LabelledInput label="Name" name="name" placeholder="rig-2" required autoCapitalize="none" />
      {add.error && <Notice level="fault">{add.error.message}</Notice>}
    </Dialog>
  );
}
