import { messageOf } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { Popover } from "radix-ui";
import { useId, useState } from "react";
import { type Disableable, WithReason } from "./tooltip.tsx";

export interface DraftFieldProps<Value> extends Disableable {
  /** The accessible name; it is not shown. */
  label: string;
  /** Called with the first key of a draft. */
  onEditStart?(): void;
  /** Called on Enter or on leaving the field. The draft stays on show until a returned promise settles. */
  onCommit(value: Value): unknown;
  placeholder?: string;
  className?: string;
}

interface Conversion<Value> {
  text: string;
  /** Throws the sentence to show. */
  parse(text: string): Value;
  suffix?: string;
}

/** A field whose draft is safe from live updates. Enter or leaving commits it, and Escape drops it. */
export function DraftField<Value>(props: DraftFieldProps<Value> & Conversion<Value>) {
  const { label, text, parse, suffix, onEditStart, onCommit, disabledReason, placeholder, className } = props;
  const [draft, setDraft] = useState<{ text: string; error?: string; sent?: true }>();
  const errorId = useId();

  async function commit() {
    if (!draft || draft.sent) return;
    let value: Value;
    try {
      value = parse(draft.text);
    } catch (error) {
      return setDraft({ text: draft.text, error: messageOf(error) });
    }
    setDraft({ text: draft.text, sent: true });
    try {
      await onCommit(value);
    } finally {
      setDraft((now) => (now?.sent ? undefined : now));
    }
  }

  return (
    <Popover.Root open={Boolean(draft?.error)}>
      <Popover.Anchor className={clsx("relative inline-flex min-w-0 items-center", className)}>
        <WithReason reason={disabledReason}>
          <input
            aria-label={label}
            aria-disabled={Boolean(disabledReason) || undefined}
            aria-invalid={Boolean(draft?.error)}
            aria-errormessage={draft?.error && errorId}
            readOnly={Boolean(disabledReason)}
            autoComplete="off"
            spellCheck={false}
            placeholder={placeholder}
            value={draft?.text ?? text}
            onChange={({ target }) => {
              if (!draft || draft.sent) onEditStart?.();
              setDraft({ text: target.value });
            }}
            onBlur={commit}
            onKeyDown={(event) => {
              if (event.key === "Escape") setDraft(undefined);
              if (event.key !== "Enter" || !draft) return;
              event.preventDefault();
              void commit();
            }}
            className={clsx("field w-full", suffix && "pr-8 text-right")}
          />
        </WithReason>
        {suffix && (
          <span className="pointer-events-none absolute right-1 w-6 text-muted text-xs">{suffix}</span>
        )}
      </Popover.Anchor>
      <Popover.Portal>
        <Popover.Content
          id={errorId}
          role="alert"
          align="end"
          sideOffset={4}
          collisionPadding={8}
          hideWhenDetached
          onOpenAutoFocus={(event) => event.preventDefault()}
          onCloseAutoFocus={(event) => event.preventDefault()}
          className="floating pointer-events-none max-w-64 px-2 py-1 text-fault text-xs"
        >
          {draft?.error}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
