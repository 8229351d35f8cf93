import { z } from "zod";
import { Actor, Id, Time, textUpTo } from "../fields.ts";

/** A name on one line. Pasted text brings stray spaces and two spellings of each accent. */
export const labelUpTo = (length: number) =>
  textUpTo(length).overwrite((text) =>
    text
      .normalize()
      .replace(/[\u200b\ufeff]/g, "")
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim(),
  );

const NOT_EMPTY = { error: "must not be empty" };

export const Day = z.iso.date({ error: "must be a date, written as 2024-03-31" });

export const MAX_TAGS = 50;
export const Tag = labelUpTo(60).min(1, NOT_EMPTY);

/** Keeps one edit, which is one transaction, to about a third of a second. */
export const MAX_EDITED_AT_ONCE = 1000;

export const VERDICTS = ["good", "doubtful", "bad"] as const;
export type VerdictValue = (typeof VERDICTS)[number];

/** An animal. Sessions name it, and need no record of it. */
export const Subject = z.object({
  name: labelUpTo(200).min(1, NOT_EMPTY),
  species: labelUpTo(200).default("").describe("The Latin name, such as Mus musculus"),
  sex: z.enum(["male", "female", "other", "unknown"]).default("unknown"),
  birthDate: Day.nullable().default(null),
  probe: labelUpTo(200).default(""),
  implantDate: Day.nullable().default(null),
  notes: textUpTo(10_000).default(""),
});
export type Subject = z.infer<typeof Subject>;

/** `description.json`: all that people wrote about a session. */
export const Description = z.object({
  version: z.literal(1),
  sessionId: Id,
  editedAt: Time.nullable().describe("null: it stands as it was recorded"),
  editedBy: Actor.nullable(),
  subject: Subject.extend({
    editedAt: Time.nullable().describe("Of the subject's record; null if there is only the name"),
  }).nullable(),
  project: labelUpTo(200),
  experimenter: labelUpTo(200),
  tags: z.array(Tag).max(MAX_TAGS),
  notes: textUpTo(10_000),
  verdict: z.object({ value: z.enum(VERDICTS), by: Actor, at: Time }).nullable(),
});
export type Description = z.infer<typeof Description>;

/** An edit of one session or many. What is left out stays as it is, and empty text clears a field. */
export const DescriptionChange = z
  .strictObject({
    subject: labelUpTo(200),
    project: labelUpTo(200),
    experimenter: labelUpTo(200),
    notes: textUpTo(10_000),
    formerNotes: textUpTo(10_000).describe(
      "The notes that `notes` replaces; if they are others by now, nothing is changed",
    ),
    addNote: textUpTo(10_000).trim().describe("Becomes a new line under the notes"),
    addTags: z.array(Tag).max(MAX_TAGS),
    removeTags: z.array(Tag).max(MAX_TAGS),
    verdict: z.enum(VERDICTS).nullable(),
  })
  .partial();
export type DescriptionChange = z.infer<typeof DescriptionChange>;
