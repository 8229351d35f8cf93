"use client";

import type { SettingsPart } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Bookmark, GitCompareArrows, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { type Answers, queryClient, trpc } from "../api/trpc.ts";
import { type RigSummary, useFleet } from "../rig/fleet.ts";
import { PARTS, settingText } from "../settings/words.ts";
import { Page } from "../shell/page.tsx";
import { Badge } from "../ui/badge.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { formatMoment } from "../ui/moment.ts";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { ApplyPresetDialog } from "./apply-preset-dialog.tsx";
import { PresetValuesDialog } from "./preset-values-dialog.tsx";
import { SavePresetDialog } from "./save-preset-dialog.tsx";

type Preset = Answers["presets"]["list"][number];

export function PresetsPage() {
  const { data: presets, error, refetch } = useQuery(trpc.presets.list.queryOptions());
  const rigs = useFleet((fleet) => fleet.rigs)?.filter(({ status }) => status) ?? [];
  const [creating, setCreating] = useState(false);
  const roleReason = useRoleReason("operator");
  const create = (
    <Button
      icon={Plus}
      disabledReason={
        roleReason ?? (rigs[0] ? undefined : "A preset is made from a rig's settings: add a rig first.")
      }
      onClick={() => setCreating(true)}
    >
      New preset
    </Button>
  );
  return (
    <Page title="Presets" actions={create}>
      {!presets &&
        (error ? (
          <ErrorState title="The presets did not load" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading the presets…" />
        ))}
      {presets?.length === 0 && (
        <EmptyState icon={Bookmark} title="No presets yet">
          Set one rig up, save the parts of its settings that the others should share, and apply them to any
          number of rigs.
        </EmptyState>
      )}
      {presets && presets.length > 0 && (
        <ul className="card divide-y">
          {presets.map((preset) => (
            <PresetRow key={preset.name} preset={preset} rigs={rigs} />
          ))}
        </ul>
      )}
      {creating && rigs[0] && <SavePresetDialog rig={rigs[0].name} onClose={() => setCreating(false)} />}
    </Page>
  );
}

/** The parts that a preset holds, with the rate where it has one. */
function contentsOf({ patch }: Preset): string {
  const rateHz = patch.sampling?.rateHz;
  return (Object.keys(patch) as SettingsPart[])
    .map(
      (part) =>
        PARTS[part].name +
        (part === "sampling" && rateHz ? ` (${settingText("sampling.rateHz", rateHz)})` : ""),
    )
    .join(", ");
}

function PresetRow({ preset, rigs }: { preset: Preset; rigs: RigSummary[] }) {
  const { name } = preset;
  const [dialog, setDialog] = useState<"values" | "apply" | "remove">();
  const close = () => setDialog(undefined);
  const roleReason = useRoleReason("operator");
  const remove = useMutation(
    trpc.presets.remove.mutationOptions({
      onSettled: () => queryClient.invalidateQueries(trpc.presets.list.queryFilter()),
    }),
  );
  const followers = rigs.filter((rig) => rig.preset?.name === name);
  return (
    <li className="grid items-center gap-x-6 gap-y-2 px-4 py-3 md:grid-cols-[2fr_2fr_1fr_auto]">
      <div className="wrap-anywhere">
        <h2 className="font-semibold">{name}</h2>
        <p className="text-muted text-xs">{contentsOf(preset)}</p>
      </div>
      <div className="flex flex-wrap gap-1">
        {followers.length === 0 && <span className="text-muted text-xs">On no rig</span>}
        {followers.map((rig) =>
          rig.preset?.drifted ? (
            <Badge key={rig.name} tone="warning" icon={GitCompareArrows}>
              {rig.name} drifted
            </Badge>
          ) : (
            <Badge key={rig.name}>{rig.name}</Badge>
          ),
        )}
      </div>
      <p className="wrap-anywhere text-muted text-xs">
        {preset.savedBy}, {formatMoment(preset.savedUtcMs)}
      </p>
      <div className="flex gap-1.5">
        <Button onClick={() => setDialog("values")}>Values</Button>
        <Button
          disabledReason={rigs[0] ? undefined : "The lab has no rig yet."}
          onClick={() => setDialog("apply")}
        >
          Apply…
        </Button>
        <IconButton
          icon={Trash2}
          label={`Remove ${name}`}
          disabledReason={roleReason}
          onClick={() => setDialog("remove")}
        />
      </div>
      {dialog === "values" && <PresetValuesDialog name={name} patch={preset.patch} onClose={close} />}
      {dialog === "apply" && (
        <ApplyPresetDialog
          presets={[name]}
          preset={name}
          rigs={rigs.map((rig) => rig.name)}
          ticked={followers.map((rig) => rig.name)}
          onClose={close}
        />
      )}
      {dialog === "remove" && (
        <Dialog
          title={`Remove “${name}”?`}
          description="The rigs keep their settings."
          onClose={close}
          onSubmit={() => remove.mutate({ name })}
          footer={
            <>
              <Button onClick={close}>Cancel</Button>
              <Button type="submit" variant="danger" busy={remove.isPending}>
                Remove preset
              </Button>
            </>
          }
        />
      )}
    </li>
  );
}
