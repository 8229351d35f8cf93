import { RigName } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { api } from "../api/trpc.ts";
import { useFleet } from "../rig/fleet.ts";
import { Button } from "../ui/button.tsx";
import { Command } from "../ui/copy.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";

async function invite(name: string) {
  const { error } = RigName.safeParse(name);
  if (error) throw new Error(`The name ${error.issues[0]!.message}.`);
  return api.rigs.add.mutate({ name });
}

export function AddRigDialog({ onClose }: { onClose(): void }) {
  const add = useMutation({ mutationFn: invite, meta: { showsOwnError: true } });
  const online = useFleet(({ rigs }) => rigs?.find(({ name }) => name === add.variables)?.online);
  if (add.data) {
    return (
      <Dialog
        key="invited"
        title={`Connect ${add.variables}`}
        description={`Run this on the computer that the SmartBox is plugged into. The token works once, until ${formatMoment(add.data.expiresUtcMs)}.`}
        onClose={onClose}
        footer={<Button onClick={onClose}>Done</Button>}
      >
        <Command>{`rigdeck agent --data rigdeck-${add.variables} --join ${add.data.joinToken}`}</Command>
        <p role="status" className={online ? "text-ok" : "text-muted"}>
          {online ? `${add.variables} is online.` : "Waiting for the rig…"}
        </p>
      </Dialog>
    );
  }
  return (
    <Dialog
      title="Add a rig"
      description="A rig is one SmartBox and the agent on its computer."
      onClose={onClose}
      onSubmit={(form) => add.mutate(String(form.get("name")).trim().toLowerCase())}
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
