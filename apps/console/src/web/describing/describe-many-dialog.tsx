import { type DescriptionChange, formatCount } from "@rigdeck/protocol";
import { Eraser } from "lucide-react";
import { useState } from "react";
import { toast } from "sonner";
import { IconButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select } from "../ui/select.tsx";
import { LABELS, NotesInput, Refusal, SaveButtons, SuggestingInput, TagsInput, tagsIn } from "./inputs.tsx";
import { useChoices, useDescribe } from "./queries.ts";
import { VERDICT_OPTIONS } from "./verdicts.tsx";

const UNCHANGED = "Stays as it is";
const VERDICT_CHANGES = [{ value: null, label: UNCHANGED }, ...VERDICT_OPTIONS];

const unlessEmpty = <Value extends { length: number }>(value: Value) =>
  value.length > 0 ? value : undefined;

interface Props {
  ids: string[];
  onSaved(): void;
  onClose(): void;
}

/** One edit for many sessions. A field that is left empty changes nothing; its eraser empties it in all of them. */
export function DescribeManyDialog({ ids, onSaved, onClose }: Props) {
  const [labels, setLabels] = useState<Pick<DescriptionChange, (typeof LABELS)[number]["name"]>>({});
  const [verdict, setVerdict] = useState<(typeof VERDICT_CHANGES)[number]["value"]>(null);
  const choices = useChoices();
  const sessions = formatCount(ids.length, "session");
  const describe = useDescribe(() => {
    toast.success(`Changed ${sessions}`);
    onSaved();
  });
  function save(form: FormData) {
    const change: DescriptionChange = {
      ...labels,
      addTags: unlessEmpty(tagsIn(form, "addTags")),
      removeTags: unlessEmpty(tagsIn(form, "removeTags")),
      addNote: unlessEmpty(String(form.get("addNote")).trim()),
      verdict: verdict === "none" ? null : (verdict ?? undefined),
    };
    if (Object.values(change).every((value) => value === undefined)) onClose();
    else describe.mutate({ ids, change });
  }
  return (
    <Dialog
      title={`Describe ${sessions}`}
      description="Only what you fill in is changed."
      onClose={onClose}
      onSubmit={save}
      footer={<SaveButtons label={`Change ${sessions}`} busy={describe.isPending} onClose={onClose} />}
    >
      {LABELS.map(({ name, label, choices: kind }) => (
        <div key={name} className="flex items-end gap-1">
          <SuggestingInput
            label={label}
            value={labels[name] ?? ""}
            placeholder={labels[name] === "" ? "Will be removed" : UNCHANGED}
            onChange={({ target }) => setLabels({ ...labels, [name]: unlessEmpty(target.value.trimStart()) })}
            suggestions={choices[kind]}
          />
          <IconButton
            icon={Eraser}
            label={`Remove their ${name}`}
            aria-pressed={labels[name] === ""}
            onClick={() => setLabels({ ...labels, [name]: labels[name] === "" ? undefined : "" })}
            className="mb-0.5"
          />
        </div>
      ))}
      <div className="grid grid-cols-2 gap-3">
        <TagsInput label="Add tags" name="addTags" suggestions={choices.tags} />
        <TagsInput label="Remove tags" name="removeTags" suggestions={choices.tags} />
      </div>
      <NotesInput label="Add to the notes" name="addNote" rows={2} />
      <div className="flex items-center justify-between gap-3">
        <span className="font-medium text-xs">Verdict</span>
        <Select
          label="Verdict"
          value={verdict}
          options={VERDICT_CHANGES}
          onChange={setVerdict}
          className="w-44"
        />
      </div>
      <Refusal error={describe.error} />
    </Dialog>
  );
}
