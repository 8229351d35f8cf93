import { useMutation } from "@tanstack/react-query";
import { Trash2 } from "lucide-react";
import { useState } from "react";
import type { DestinationSummary } from "../../server/alerts/delivery/destinations.ts";
import { queryClient, trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { KINDS, LEVEL_CHOICES } from "./kinds.ts";
import { LabelledSelect, MailFields, mailTargetOf } from "./mail-fields.tsx";

type Kind = DestinationSummary["kind"];

const KIND_CHOICES = (Object.keys(KINDS) as Kind[]).map((value) => ({ value, label: KINDS[value].label }));
const FIELD_NAMES: Record<string, string> = {
  url: "The address",
  host: "Mail server",
  port: "Port",
  from: "From",
  to: "To",
};

/** `target.to.1: must be…` in the words of the form. */
const inFormWords = (message: string) =>
  message.replace(/^target\.(\w+)[.\d]*:/, (path, field: string) => FIELD_NAMES[field] ?? path);

export const reloadDestinations = () =>
  queryClient.invalidateQueries(trpc.alerts.destinations.list.queryFilter());

export function DestinationDialog({ old, onClose }: { old?: DestinationSummary; onClose(): void }) {
  const [kind, setKind] = useState<Kind>(old?.kind ?? "email");
  const [level, setLevel] = useState(old && old.kind !== "heartbeat" ? old.level : "warning");
  const [isSure, setSure] = useState(false);
  const onSuccess = () => reloadDestinations().then(onClose);
  const save = useMutation(
    trpc.alerts.destinations.save.mutationOptions({ onSuccess, meta: { showsOwnError: true } }),
  );
  const remove = useMutation(trpc.alerts.destinations.remove.mutationOptions({ onSuccess }));
  const keepsUrl = old?.kind === kind;

  function submit(form: FormData) {
    const target =
      kind === "email" ? mailTargetOf(form) : { kind, url: String(form.get("url")) || undefined };
    save.mutate({ id: old?.id, name: String(form.get("name")).trim() || KINDS[kind].label, level, target });
  }

  return (
    <Dialog
      title={old ? `Change “${old.name}”` : "New destination"}
      onClose={onClose}
      onSubmit={submit}
      footer={
        <>
          {old && (
            <Button
              variant={isSure ? "danger" : "ghost"}
              icon={Trash2}
              busy={remove.isPending}
              onClick={() => (isSure ? remove.mutate({ id: old.id }) : setSure(true))}
              className="mr-auto"
            >
              {isSure ? "Remove for good" : "Remove"}
            </Button>
          )}
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={save.isPending}>
            Save
          </Button>
        </>
      }
    >
      {save.error && <Notice level="fault">{inFormWords(save.error.message)}</Notice>}
      <div className="grid grid-cols-2 gap-3">
        <LabelledSelect label="Kind" value={kind} options={KIND_CHOICES} onChange={setKind} />
        {kind !== "heartbeat" && (
          <LabelledSelect label="Gets" value={level} options={LEVEL_CHOICES} onChange={setLevel} />
        )}
      </div>
      <LabelledInput
        label="Name"
        name="name"
        maxLength={60}
        defaultValue={old?.name}
        placeholder={KINDS[kind].label}
      />
      {kind === "email" ? (
        <MailFields old={old?.email} />
      ) : (
        <LabelledInput
          label="Address"
          name="url"
          required={!keepsUrl}
          spellCheck={false}
          placeholder={keepsUrl ? "Unchanged" : "https://"}
        />
      )}
      <p className="text-muted text-xs">
        {KINDS[kind].hint} The {kind === "email" ? "password" : "address"} stays on the console and is not
        shown again.
      </p>
    </Dialog>
  );
}
