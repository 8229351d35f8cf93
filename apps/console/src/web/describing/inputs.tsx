import { X } from "lucide-react";
import { type ComponentProps, useId, useState } from "react";
import { Button } from "../ui/button.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";

export const LABELS = [
  { name: "subject", label: "Subject", choices: "subjects" },
  { name: "project", label: "Project", choices: "projects" },
  { name: "experimenter", label: "Experimenter", choices: "experimenters" },
] as const;

function Suggestions({ id, values }: { id: string; values: readonly string[] }) {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

/** Offers the values in use, so that one animal does not get three spellings. */
export function SuggestingInput({
  suggestions,
  ...input
}: ComponentProps<typeof LabelledInput> & { suggestions: readonly string[] }) {
  const id = useId();
  return (
    <>
      <LabelledInput maxLength={200} list={id} {...input} />
      <Suggestions id={id} values={suggestions} />
    </>
  );
}

export function NotesInput({ label, ...area }: { label: string } & ComponentProps<"textarea">) {
  const id = useId();
  return (
    <div className="space-y-1">
      <label htmlFor={id} className="block font-medium text-xs">
        {label}
      </label>
      <textarea id={id} rows={4} maxLength={10_000} {...area} className="field block h-auto w-full py-1.5" />
    </div>
  );
}

const tidy = (tags: string[]) => [...new Set(tags.map((tag) => tag.trim()).filter(Boolean))];

/** What a `TagsInput` holds, with the tag that was still being typed. */
export const tagsIn = (form: FormData, name: string) => tidy(form.getAll(name).map(String));

interface TagsInputProps {
  label: string;
  name: string;
  initial?: string[];
  suggestions: readonly string[];
}

/** A comma or Enter ends a tag, and Backspace takes the last one back. */
export function TagsInput({ label, name, initial = [], suggestions }: TagsInputProps) {
  const [tags, setTags] = useState(initial);
  const [draft, setDraft] = useState("");
  const id = useId();
  function type(text: string) {
    const parts = text.split(",");
    setDraft(parts.pop()!);
    setTags(tidy([...tags, ...parts]));
  }
  return (
    <div className="space-y-1">
      <label htmlFor={id} className="block font-medium text-xs">
        {label}
      </label>
      <div className="field flex h-auto min-h-8 flex-wrap items-center gap-1 py-1 outline-accent has-[input:focus]:outline-2">
        {tags.map((tag) => (
          <span key={tag} className="flex h-5 max-w-full items-center rounded bg-raised pl-1.5 text-xs">
            <input type="hidden" name={name} value={tag} />
            <span className="truncate">{tag}</span>
            <button
              type="button"
              aria-label={`Remove ${tag}`}
              onClick={() => setTags(tags.filter((other) => other !== tag))}
              className="rounded p-1 text-muted hover:text-ink"
            >
              <X className="size-3!" />
            </button>
          </span>
        ))}
        <input
          id={id}
          name={name}
          list={`${id}-list`}
          autoComplete="off"
          placeholder={tags.length > 0 ? undefined : "With commas between"}
          value={draft}
          onChange={({ target }) => type(target.value)}
          onKeyDown={(event) => {
            if (event.key === "Backspace" && draft === "") setTags(tags.slice(0, -1));
            if (event.key !== "Enter" || draft === "") return;
            event.preventDefault();
            type(`${draft},`);
          }}
          className="w-24 grow outline-none! placeholder:text-muted"
        />
      </div>
      <Suggestions id={`${id}-list`} values={suggestions.filter((tag) => !tags.includes(tag))} />
    </div>
  );
}

export function SaveButtons({ label, busy, onClose }: { label: string; busy: boolean; onClose(): void }) {
  return (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={busy}>
        {label}
      </Button>
    </>
  );
}

export function Refusal({ error }: { error: { message: string } | null }) {
  return error && <Notice level="fault">{error.message}</Notice>;
}
