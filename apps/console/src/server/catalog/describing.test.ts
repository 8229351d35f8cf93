import { expect, test } from "vitest";
import { scratchDatabase } from "../storage/testing/database.ts";
import { listSubjects, removeSubject } from "../subjects/records.ts";
import { SubjectEdit, saveSubject } from "../subjects/save.ts";
import { Descriptions } from "./descriptions.ts";
import { exportMetadata } from "./export-metadata.ts";
import { listSessions } from "./list.ts";
import { prepareSearch } from "./search.ts";
import { addEntry } from "./testing/entries.ts";

function openCatalog() {
  const db = scratchDatabase();
  prepareSearch(db);
  const descriptions = new Descriptions(db, () => Date.UTC(2026, 2, 1, 12));
  const save = (edit) => saveSubject({ db, descriptions }, SubjectEdit.parse(edit), "Maria");
  const search = (query) => listSessions({ db }, { query }).sessions.map(({ id }) => id);
  return { db, add: (entry) => addEntry(db, entry), descriptions, save, search };
}

test("an edit of many changes what it names, and leaves each one's other words", () => {
  const { add, descriptions, search } = openCatalog();
  const ids = [add({ subject: "a", notes: "Left bulb", tags: ["rem", "noisy"] }), add({ subject: "b" })];
  const change = { addNote: "Checked", addTags: ["rem"], removeTags: ["noisy"], verdict: "doubtful" };
  descriptions.edit(ids, change, "Maria");
  const shared = { tags: ["rem"], verdict: { value: "doubtful", by: "Maria" } };
  expect(ids.map((id) => descriptions.read(id))).toMatchObject([
    { ...shared, subject: { name: "a" }, notes: "Left bulb\nChecked" },
    { ...shared, subject: { name: "b" }, notes: "Checked" },
  ]);
  expect(search("checked")).toHaveLength(2);
  expect(search("noisy")).toEqual([]);
});

test("an edit that fails for one session changes none", () => {
  const { add, descriptions } = openCatalog();
  const id = add();
  expect(() => descriptions.edit([id, "gone"], { project: "Sleep" }, "Maria")).toThrow("no session gone");
  expect(descriptions.read(id)).toMatchObject({ project: "", editedAt: null });
});

test("notes that someone has changed meanwhile are not overwritten", () => {
  const { add, descriptions } = openCatalog();
  const id = add({ notes: "Left" });
  descriptions.edit([id], { notes: "Left bulb", formerNotes: "Left" }, "Maria");
  expect(() => descriptions.edit([id], { notes: "Right", formerNotes: "Left" }, "Ken")).toThrow(
    "Maria has changed",
  );
  expect(descriptions.read(id).notes).toBe("Left bulb");
});

test("a subject's record reaches the search and the exports of its sessions", () => {
  const { add, descriptions, save, search } = openCatalog();
  const id = add({ subject: "m12" });
  const subject = {
    name: "mouse-12",
    species: "Mus musculus",
    sex: "female",
    birthDate: "2023-11-02",
    probe: "A4x8",
  };
  save({ subject, formerName: "m12" });
  expect(search("mouse-12 musculus a4x8")).toEqual([id]);
  expect(exportMetadata(descriptions.read(id)).subject).toEqual({
    ...{ id: "mouse-12", species: "Mus musculus", sex: "F", birthDate: "2023-11-02" },
    description: "Probe: A4x8",
  });
  expect(() => save({ subject: { ...subject, implantDate: "2023-01-01" } })).toThrow("before the birth");
});

test("a misspelt subject merges into the right one only when asked, and loses nothing of either", () => {
  const { db, add, save } = openCatalog();
  for (const subject of ["mouse-12", "mouse12"]) add({ subject });
  const name = "mouse-12";
  save({ subject: { name, species: "Mus musculus", notes: "Calm" }, formerName: name });
  const renaming = { subject: { name, sex: "male", notes: "Ear tag" }, formerName: "mouse12" };
  expect(() => save(renaming)).toThrow("already");
  save({ ...renaming, merge: true });
  expect(listSubjects(db)).toMatchObject([
    { name, species: "Mus musculus", sex: "male", notes: "Calm\nEar tag", sessions: 2 },
  ]);
  expect(() => removeSubject(db, name)).toThrow("has sessions");
});
