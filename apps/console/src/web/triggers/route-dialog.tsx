import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { queryClient, trpc } from "../api/trpc.ts";
import { Row } from "../settings/layout.tsx";
import { Button } from "../ui/button.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select } from "../ui/select.tsx";

export const ACTIONS = { record: "Start a recording", mark: "Add a marker" } as const;
type Action = keyof typeof ACTIONS;

export const reloadRoutes = () => queryClient.invalidateQueries(trpc.triggers.routes.queryFilter());

export function RouteDialog({ rigs, onClose }: { rigs: string[]; onClose(): void }) {
  const [from, setFrom] = useState(rigs[0]!);
  const [ticked, setTicked] = useState<string[]>([]);
  const [action, setAction] = useState<Action>("record");
  const route = useMutation(
    trpc.triggers.route.mutationOptions({ onSuccess: () => reloadRoutes().then(onClose) }),
  );
  const to = ticked.filter((rig) => rig !== from);
  const actions = Object.entries(ACTIONS).map(([value, label]) => ({ value: value as Action, label }));
  return (
    <Dialog
      title="New route"
      description="A rig must be armed for a trigger to start a recording on it. One that records throughout gets a marker."
      onClose={onClose}
      onSubmit={() => route.mutate({ from, to, action })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            type="submit"
            variant="primary"
            busy={route.isPending}
            disabledReason={to.length === 0 ? "Tick at least one rig." : undefined}
          >
            Add route
          </Button>
        </>
      }
    >
      <div className="space-y-2">
        <Row label="A trigger on">
          <Select
            label="From"
            value={from}
            options={rigs.map((rig) => ({ value: rig, label: rig }))}
            onChange={setFrom}
            className="w-48"
          />
        </Row>
        <Row label="Will">
          <Select label="Action" value={action} options={actions} onChange={setAction} className="w-48" />
        </Row>
        <fieldset className="space-y-1.5">
          <legend className="mb-1.5 text-muted">On these rigs</legend>
          {rigs
            .filter((rig) => rig !== from)
            .map((rig) => (
              <label key={rig} htmlFor={`route-to-${rig}`} className="flex items-center gap-2">
                <Checkbox
                  id={`route-to-${rig}`}
                  label={rig}
                  checked={to.includes(rig)}
                  onChange={(on) =>
                    setTicked(on ? [...ticked, rig] : ticked.filter((other) => other !== rig))
                  }
                />
                {rig}
              </label>
            ))}
        </fieldset>
      </div>
    </Dialog>
  );
}
