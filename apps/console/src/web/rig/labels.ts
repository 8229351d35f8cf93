import { parseDuration } from "@rigdeck/protocol";

/** What a person may say when starting a session. All of it can stay empty. */
export const LABEL_FIELDS = [
  { name: "subject", label: "Subject", maxLength: 200 },
  { name: "project", label: "Project", maxLength: 200 },
  { name: "notes", label: "Notes", maxLength: 10_000 },
] as const;

/** Reads a form of the label fields and `duration`. Fails with `bad-value` on a duration without a unit. */
export function startRequestOf(form: FormData) {
  const text = (name: string) => String(form.get(name) ?? "").trim();
  return {
    subject: text("subject"),
    project: text("project"),
    notes: text("notes"),
    durationSeconds: text("duration") ? parseDuration(text("duration")) : null,
  };
}
