import type { SettingsPart } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { toast } from "sonner";
import { withEveryChannel } from "../../server/side-files/every-channel.ts";
import { api, queryClient, refusalOf, trpc } from "../api/trpc.ts";
import { useFleet } from "../rig/fleet.ts";
import { PARTS } from "../settings/words.ts";
import { Button } from "../ui/button.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Select } from "../ui/select.tsx";
import { Notice } from "../ui/states.tsx";
import { useTicks } from "../ui/ticks.ts";

const ALL_PARTS = Object.keys(PARTS) as SettingsPart[];

/** Makes a preset of the chosen parts of one rig's present settings. */
export function SavePresetDialog({ rig, onClose }: { rig: string; onClose(): void }) {
  const rigs = useFleet((fleet) => fleet.rigs) ?? [];
  const [source, setSource] = useState(rig);
  const parts = useTicks<SettingsPart>(["sampling", "saving"]);
  const save = useMutation({
    async mutationFn(preset: { name: string; replace: boolean }) {
      const settings = withEveryChannel(await api.rigs.detail.query({ rig: source }));
      const patch = Object.fromEntries(ALL_PARTS.filter(parts.has).map((part) => [part, settings[part]]));
      return api.presets.save.mutate({ ...preset, patch });
    },
    onSuccess({ name }) {
      void queryClient.invalidateQueries(trpc.presets.list.queryFilter());
      toast.success(`Saved the preset “${name}”`);
      onClose();
    },
    meta: { showsOwnError: true },
  });
  const taken = refusalOf(save.error) === "preset-exists";

  return (
    <Dialog
      title="New preset"
      description="A preset holds only the parts that you choose. Applying it leaves the rest of a rig's settings as they are."
      onClose={onClose}
      onSubmit={(form) => save.mutate({ name: String(form.get("name")), replace: taken })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            type="submit"
            variant="primary"
            busy={save.isPending}
            disabledReason={ALL_PARTS.some(parts.has) ? undefined : "Choose at least one part."}
          >
            {taken ? "Replace preset" : "Save preset"}
          </Button>
        </>
      }
    >
      <LabelledInput label="Name" name="name" required maxLength={60} onChange={save.reset} />
      {save.error && <Notice level={taken ? "warning" : "fault"}>{save.error.message}</Notice>}
      <div className="flex items-center justify-between gap-3">
        <span className="font-medium text-xs">Take the present values of</span>
        <Select
          label="Rig to take the values from"
          value={source}
          options={rigs.filter(({ status }) => status).map(({ name }) => ({ value: name, label: name }))}
          onChange={setSource}
          className="w-44"
        />
      </div>
      <div className="card divide-y">
        {ALL_PARTS.map((part) => (
          <label key={part} htmlFor={`part-${part}`} className="flex items-center gap-2.5 px-3 py-1.5">
            <Checkbox id={`part-${part}`} label={PARTS[part].name} {...parts.bind(part)} />
            <span className="grow whitespace-nowrap">{PARTS[part].name}</span>
            <span className="truncate text-muted text-xs">{PARTS[part].holds}</span>
          </label>
        ))}
      </div>
    </Dialog>
  );
}
