import { EventEmitter } from "node:events";
import {
  type Description,
  type DescriptionChange,
  isoWithOffset,
  MAX_TAGS,
  RigdeckError,
  type Subject,
} from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { findSubject, putSubject, sessionsOfSubject, unrecordedSubject } from "../subjects/records.ts";
import { type Entry, getEntry } from "./entries.ts";
import { refreshSearch } from "./search.ts";
import { sessions } from "./tables.ts";

const MAX_NOTES = 10_000;

const isNewer = (time: string | null, than: string | null | undefined) =>
  time !== null && (!than || Date.parse(time) > Date.parse(than));

function editOf(entry: Entry, change: DescriptionChange, by: string, at: string): Partial<Entry> {
  const { addNote, addTags = [], removeTags = [], verdict, notes: newNotes, formerNotes, ...labels } = change;
  if (formerNotes !== undefined && formerNotes !== entry.notes) {
    const message = `${entry.editedBy ?? "Someone"} has changed the notes meanwhile, so nothing was saved: copy your text and start again.`;
    throw new RigdeckError("conflict", message);
  }
  const notes = [newNotes ?? entry.notes, addNote].filter(Boolean).join("\n");
  const tags = [...new Set([...entry.tags.filter((tag) => !removeTags.includes(tag)), ...addTags])];
  if (tags.length > MAX_TAGS || notes.length > MAX_NOTES) {
    const limit = tags.length > MAX_TAGS ? `${MAX_TAGS} tags` : `${MAX_NOTES} characters of notes`;
    const message = `${entry.name || entry.id} would have more than ${limit}, so nothing was changed: remove some first.`;
    throw new RigdeckError("bad-value", message);
  }
  const judged = verdict === undefined ? {} : { verdict, verdictBy: verdict && by, verdictAt: verdict && at };
  return { ...labels, ...judged, notes, tags, editedBy: by, editedAt: at };
}

/** What people write about sessions and subjects. `change` names the entries whose description is new, once stored. */
export class Descriptions extends EventEmitter<{ change: [sessionIds: string[]] }> {
  constructor(
    private readonly db: Database,
    private readonly now: () => number = Date.now,
  ) {
    super();
  }

  /** What `description.json` holds. Fails with `unknown-session`. */
  read(id: string): Description {
    const entry = getEntry(this.db, id);
    const { editedAt, editedBy, project, experimenter, tags, notes, verdict, verdictBy, verdictAt } = entry;
    const name = entry.subject;
    return {
      ...{ version: 1, sessionId: id, editedAt, editedBy, project, experimenter, tags, notes },
      subject: name === "" ? null : (findSubject(this.db, name) ?? unrecordedSubject(name)),
      verdict: verdict && verdictAt ? { value: verdict, by: verdictBy ?? "", at: verdictAt } : null,
    };
  }

  /** Changes all of the entries or none. */
  edit(ids: string[], change: DescriptionChange, by: string): void {
    const at = isoWithOffset(this.now());
    this.change(() => {
      const distinct = [...new Set(ids)];
      for (const id of distinct) this.write(id, editOf(getEntry(this.db, id), change, by, at));
      return distinct;
    });
  }

  /** Saves a subject's record. With `formerName`, that subject's sessions move to this one and its record goes. */
  saveSubject(subject: Subject, by: string, formerName = subject.name): void {
    const editedAt = isoWithOffset(this.now());
    this.change(() => {
      putSubject(this.db, { ...subject, editedAt }, formerName);
      const moved = formerName === subject.name ? [] : sessionsOfSubject(this.db, formerName);
      for (const id of moved) this.write(id, { subject: subject.name, editedBy: by, editedAt });
      return sessionsOfSubject(this.db, subject.name);
    });
  }

  /** Takes a saved description back, and likewise its subject's record, each unless the catalog's is as new. */
  restore(description: Description): void {
    const { sessionId: id, version, subject, verdict, ...written } = description;
    this.change(() => {
      const changed = new Set<string>();
      if (isNewer(written.editedAt, getEntry(this.db, id).editedAt)) {
        const { value = null, by: verdictBy = null, at: verdictAt = null } = verdict ?? {};
        this.write(id, { ...written, subject: subject?.name ?? "", verdict: value, verdictBy, verdictAt });
        changed.add(id);
      }
      if (subject?.editedAt && isNewer(subject.editedAt, findSubject(this.db, subject.name)?.editedAt)) {
        putSubject(this.db, { ...subject, editedAt: subject.editedAt });
        for (const other of sessionsOfSubject(this.db, subject.name)) changed.add(other);
      }
      return [...changed];
    });
  }

  private write(id: string, columns: Partial<Entry>): void {
    this.db.update(sessions).set(columns).where(eq(sessions.id, id)).run();
  }

  private change(work: () => string[]): void {
    const ids = this.db.transaction(
      () => {
        const changed = work();
        for (const id of changed) refreshSearch(this.db, id);
        return changed;
      },
      { behavior: "immediate" },
    );
    if (ids.length > 0) this.emit("change", ids);
  }
}
