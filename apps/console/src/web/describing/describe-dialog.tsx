import type { Description, DescriptionChange } from "@rigdeck/protocol";
import { useState } from "react";
import { Dialog } from "../ui/dialog.tsx";
import { LABELS, NotesInput, Refusal, SaveButtons, SuggestingInput, TagsInput, tagsIn } from "./inputs.tsx";
import { useChoices, useDescribe } from "./queries.ts";

const withPlainBreaks = (text: string) => text.replace(/\r\n?/g, "\n");

const labelsOf = ({ subject, project, experimenter }: Description) => ({
  subject: subject?.name ?? "",
  project,
  experimenter,
});

/** Only what this person changed, so that what someone else has changed meanwhile stays. */
function changeOf(form: FormData, before: Description): DescriptionChange {
  const change: DescriptionChange = {};
  for (const { name } of LABELS) {
    if (form.get(name) !== labelsOf(before)[name]) change[name] = String(form.get(name));
  }
  const tags = tagsIn(form, "tags");
  const added = tags.filter((tag) => !before.tags.includes(tag));
  const removed = before.tags.filter((tag) => !tags.includes(tag));
  if (added.length + removed.length > 0) Object.assign(change, { addTags: added, removeTags: removed });
  const notes = withPlainBreaks(String(form.get("notes")));
  return notes === withPlainBreaks(before.notes) ? change : { ...change, notes, formerNotes: before.notes };
}

export function DescribeDialog({ description, onClose }: { description: Description; onClose(): void }) {
  const [before] = useState(description);
  const choices = useChoices();
  const describe = useDescribe(onClose);
  function save(form: FormData) {
    const change = changeOf(form, before);
    if (Object.keys(change).length === 0) onClose();
    else describe.mutate({ ids: [before.sessionId], change });
  }
  return (
    <Dialog
      title="Describe this session"
      description="It goes into the catalog and into exports. The recorded files stay as they are."
      onClose={onClose}
      onSubmit={save}
      footer={<SaveButtons label="Save" busy={describe.isPending} onClose={onClose} />}
    >
      {LABELS.map(({ name, label, choices: kind }) => (
        <SuggestingInput
          key={name}
          name={name}
          label={label}
          defaultValue={labelsOf(before)[name]}
          suggestions={choices[kind]}
        />
      ))}
      <TagsInput label="Tags" name="tags" initial={before.tags} suggestions={choices.tags} />
      <NotesInput label="Notes" name="notes" defaultValue={before.notes} />
      <Refusal error={describe.error} />
    </Dialog>
  );
}
