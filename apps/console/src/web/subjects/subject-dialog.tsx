import { Subject } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { refusalOf, trpc } from "../api/trpc.ts";
import { NotesInput, SaveButtons, SuggestingInput } from "../describing/inputs.tsx";
import { reloadDescriptions } from "../describing/queries.ts";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Segmented } from "../ui/segmented.tsx";
import { Notice } from "../ui/states.tsx";

/** NWB asks for the Latin name. */
const COMMON_SPECIES = [
  "Mus musculus",
  "Rattus norvegicus",
  "Macaca mulatta",
  "Callithrix jacchus",
  "Mustela putorius furo",
  "Taeniopygia guttata",
  "Danio rerio",
  "Schistocerca americana",
];

export const SEXES = { female: "Female", male: "Male", other: "Other", unknown: "Unknown" };
const SEX_OPTIONS = Subject.shape.sex.unwrap().options.map((value) => ({ value, label: SEXES[value] }));

interface Props {
  /** Without one, it adds a subject. */
  subject?: Subject;
  /** Hears the name that it now has. */
  onSaved?(name: string): void;
  onClose(): void;
}

export function SubjectDialog({ subject, onSaved, onClose }: Props) {
  const [sex, setSex] = useState(subject?.sex ?? "unknown");
  const save = useMutation(
    trpc.subjects.save.mutationOptions({
      async onSuccess({ name }) {
        onSaved?.(name);
        await reloadDescriptions();
        onClose();
      },
      meta: { showsOwnError: true },
    }),
  );
  const merge = refusalOf(save.error) === "subject-exists";
  function submit(form: FormData) {
    const text = (name: keyof Subject) => String(form.get(name));
    const texts = {
      name: text("name"),
      species: text("species"),
      probe: text("probe"),
      notes: text("notes"),
    };
    const dates = { birthDate: text("birthDate") || null, implantDate: text("implantDate") || null };
    save.mutate({ subject: { ...texts, ...dates, sex }, formerName: subject?.name, merge });
  }
  const date = (name: "birthDate" | "implantDate") => ({
    ...{ name, type: "date", max: "9999-12-31" },
    defaultValue: subject?.[name] ?? "",
  });
  return (
    <Dialog
      title={subject ? `Edit ${subject.name}` : "New subject"}
      description={
        subject
          ? "A new name goes to all of its sessions."
          : "Sessions with this subject's name belong to it."
      }
      onClose={onClose}
      onSubmit={submit}
      footer={
        <SaveButtons label={merge ? "Merge the two" : "Save"} busy={save.isPending} onClose={onClose} />
      }
    >
      <div className="grid grid-cols-2 gap-3">
        <LabelledInput
          label="Name"
          name="name"
          required
          maxLength={200}
          defaultValue={subject?.name}
          onChange={save.reset}
        />
        <SuggestingInput
          label="Species"
          name="species"
          placeholder="Latin name"
          defaultValue={subject?.species}
          suggestions={COMMON_SPECIES}
        />
        <LabelledInput label="Birth date" {...date("birthDate")} />
        <LabelledInput label="Implant date" {...date("implantDate")} />
      </div>
      <div className="flex items-center justify-between gap-3">
        <span className="font-medium text-xs">Sex</span>
        <Segmented label="Sex" value={sex} options={SEX_OPTIONS} onChange={setSex} />
      </div>
      <LabelledInput label="Probe" name="probe" maxLength={200} defaultValue={subject?.probe} />
      <NotesInput label="Notes" name="notes" rows={3} defaultValue={subject?.notes} />
      {save.error && <Notice level={merge ? "warning" : "fault"}>{save.error.message}</Notice>}
    </Dialog>
  );
}
