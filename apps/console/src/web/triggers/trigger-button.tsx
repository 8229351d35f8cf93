import { useMutation } from "@tanstack/react-query";
import { Zap } from "lucide-react";
import { toast } from "sonner";
import { trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";

export function TriggerButton({ rig, disabledReason }: { rig: string; disabledReason: string | undefined }) {
  const trigger = useMutation(
    trpc.rig.trigger.mutationOptions({
      onSuccess: ({ outcome, message }) => (outcome === "dropped" ? toast.warning(message) : toast(message)),
    }),
  );
  return (
    <Button
      icon={Zap}
      busy={trigger.isPending}
      disabledReason={disabledReason}
      onClick={() => trigger.mutate({ rig })}
    >
      Trigger now
    </Button>
  );
}
