import { useMutation } from "@tanstack/react-query";
import { useId, useState } from "react";
import { trpc } from "../api/trpc.ts";
import { Refusal, SaveButtons } from "../describing/inputs.tsx";
import { useFleet } from "../rig/fleet.ts";
import { Checkbox } from "../ui/checkbox.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Select } from "../ui/select.tsx";
import { OWN_COMPUTER, reloadFolders } from "./queries.ts";

export function AddFolderDialog({ onClose }: { onClose(): void }) {
  const rigs = useFleet((fleet) => fleet.rigs) ?? [];
  const [rig, setRig] = useState<string | null>(null);
  const [watched, setWatched] = useState(false);
  const id = useId();
  const add = useMutation(
    trpc.folders.add.mutationOptions({
      onSuccess: () => reloadFolders().then(onClose),
      meta: { showsOwnError: true },
    }),
  );
  const computers = [
    { value: null, label: OWN_COMPUTER },
    ...rigs.map(({ name, online }) => ({ value: name, label: online ? name : `${name} (offline)` })),
  ];
  return (
    <Dialog
      title="Index a folder"
      description="Its Intan files and Rigdeck sessions, at any depth, are added to the catalog. Nothing there is changed."
      onClose={onClose}
      onSubmit={(form) => add.mutate({ path: String(form.get("path")), rig, watched: watched || undefined })}
      footer={<SaveButtons label="Index" busy={add.isPending} onClose={onClose} />}
    >
      <LabelledInput
        label="Full path"
        name="path"
        required
        spellCheck={false}
        autoCapitalize="none"
        placeholder={"/mnt/nas/ephys or D:\\data"}
      />
      <div className="flex items-center justify-between gap-3">
        <span className="font-medium text-xs">Computer</span>
        <Select label="Computer" value={rig} options={computers} onChange={setRig} className="w-52" />
      </div>
      <label htmlFor={id} className="flex items-center gap-2.5">
        <Checkbox id={id} label="Watch it for new files" checked={watched} onChange={setWatched} />
        Watch it for new files
      </label>
      <Refusal error={add.error} />
    </Dialog>
  );
}
