import { formatCount, sessionOf } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { RigResult } from "../../server/rigs/control.ts";
import { api } from "../api/trpc.ts";
import { runningTime } from "../rig/figures.ts";
import type { RigSummary } from "../rig/fleet.ts";
import { LABEL_FIELDS, startRequestOf } from "../rig/labels.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { ResultsDialog } from "./results-dialog.tsx";

interface GroupProps {
  rigs: RigSummary[];
  onClose(): void;
}

interface GroupDialogProps<Output> extends GroupProps {
  /** Like `Start` and `Started`. */
  verbs: [asking: string, done: string];
  danger?: boolean;
  send(rigs: string[], form: FormData): Promise<RigResult<Output>[]>;
  describe(output: Output): string;
  children: ReactNode;
}

/** Asks, sends one command to several rigs, and shows each rig's result. */
function GroupDialog<Output>(props: GroupDialogProps<Output>) {
  const { rigs, verbs, danger, send, describe, onClose, children } = props;
  const [names] = useState(() => rigs.map(({ name }) => name));
  const { mutate, data, error, isPending } = useMutation({
    mutationFn: async (form: FormData) => send(names, form),
    meta: { showsOwnError: true },
  });
  if (data) return <ResultsDialog verb={verbs[1]} results={data} describe={describe} onClose={onClose} />;
  const action = `${verbs[0]} ${formatCount(names.length, "rig")}`;
  return (
    <Dialog
      title={action}
      description={danger ? "A stopped session cannot be continued." : names.join(", ")}
      onClose={onClose}
      onSubmit={mutate}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant={danger ? "danger" : "primary"} busy={isPending}>
            {action}
          </Button>
        </>
      }
    >
      {children}
      {error && <Notice level="fault">{error.message}</Notice>}
    </Dialog>
  );
}

export function StartDialog(props: GroupProps) {
  return (
    <GroupDialog
      {...props}
      verbs={["Record on", "Recording on"]}
      send={(rigs, form) => api.rigs.start.mutate({ rigs, ...startRequestOf(form) })}
      describe={() => "Started"}
    >
      {LABEL_FIELDS.map((field) => (
        <LabelledInput key={field.name} {...field} placeholder="Optional" />
      ))}
      <LabelledInput label="Duration" name="duration" placeholder="Until stopped, or like 90s, 15m, 12h" />
    </GroupDialog>
  );
}

export function StopDialog(props: GroupProps) {
  return (
    <GroupDialog
      {...props}
      danger
      verbs={["Stop", "Stopped"]}
      send={(rigs) => api.rigs.stop.mutate({ rigs })}
      describe={({ samples, status }) => `${formatCount(samples, "sample")}, ${status}`}
    >
      <ul className="card divide-y">
        {props.rigs.map(({ name, status }) => {
          const session = status && sessionOf(status.state);
          return (
            <li key={name} className="wrap-anywhere flex justify-between gap-3 px-3 py-2">
              <span className="font-medium">{name}</span>
              <span className="text-muted tabular-nums">
                {session
                  ? `${runningTime(session, status)}, started by ${session.startedBy}`
                  : "Not recording"}
              </span>
            </li>
          );
        })}
      </ul>
    </GroupDialog>
  );
}

export function MarkDialog(props: GroupProps) {
  return (
    <GroupDialog
      {...props}
      verbs={["Mark", "Marked"]}
      send={(rigs, form) => api.rigs.mark.mutate({ rigs, text: String(form.get("text")).trim() || "Marker" })}
      describe={({ position }) =>
        position ? `At sample ${position.timestamp.toLocaleString("en-US")}` : "Marked"
      }
    >
      <LabelledInput label="Marker text" name="text" placeholder="Marker" maxLength={1000} />
    </GroupDialog>
  );
}
