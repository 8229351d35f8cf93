import { formatCount, formatHertz } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { type Answers, queryClient, trpc } from "../api/trpc.ts";
import { ResultsDialog } from "../overview/results-dialog.tsx";
import { useFleet } from "../rig/fleet.ts";
import { Differences, whyLocked } from "../settings/differences.tsx";
import { Button } from "../ui/button.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select } from "../ui/select.tsx";
import { LoadingState, Notice } from "../ui/states.tsx";
import { type Ticks, useTicks } from "../ui/ticks.ts";

interface ApplyPresetProps {
  /** The presets to choose from, and the one to begin with. */
  presets: string[];
  preset: string;
  /** The rigs to choose from, and those ticked to begin with. */
  rigs: string[];
  ticked: string[];
  onClose(): void;
}

/** The preview is fetched once and never renewed unseen: what is applied is what was on screen. */
const AS_SEEN = { staleTime: Number.POSITIVE_INFINITY, gcTime: 0 };

export function ApplyPresetDialog({ presets, preset, ticked, onClose, ...props }: ApplyPresetProps) {
  const [rigs] = useState(props.rigs);
  const [name, setName] = useState(preset);
  const ticks = useTicks(ticked);
  const roleReason = useRoleReason("operator");
  const preview = useQuery(trpc.presets.preview.queryOptions({ name, rigs }, AS_SEEN));
  const apply = useMutation(
    trpc.presets.applyTo.mutationOptions({
      onSuccess: () => queryClient.invalidateQueries(trpc.presets.list.queryFilter()),
      onError: () => preview.refetch(),
      meta: { showsOwnError: true },
    }),
  );

  if (apply.data) {
    return (
      <ResultsDialog
        verb={`Applied “${name}” to`}
        results={apply.data}
        describe={({ actual }) =>
          `Applied; bandwidth ${formatHertz(actual.lowerHz)} to ${formatHertz(actual.upperHz)}`
        }
        onClose={onClose}
      />
    );
  }

  const results = preview.data?.results ?? [];
  const chosen = results.flatMap((result) =>
    result.ok && ticks.has(result.rig) ? [{ rig: result.rig, revision: result.output.revision }] : [],
  );
  const error = apply.error ?? preview.error;
  return (
    <Dialog
      wide
      title="Apply a preset"
      description="Nothing changes until you apply it."
      onClose={onClose}
      onSubmit={() => apply.mutate({ name, presetRevision: preview.data?.presetRevision, rigs: chosen })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            type="submit"
            variant="primary"
            busy={apply.isPending}
            disabledReason={roleReason ?? (chosen.length === 0 ? "Choose at least one rig." : undefined)}
          >
            Apply to {formatCount(chosen.length, "rig")}
          </Button>
        </>
      }
    >
      <div className="flex items-center gap-2.5 pl-3.25">
        <Checkbox id="all-rigs" label="All rigs" {...ticks.bind(...rigs)} />
        <label htmlFor="all-rigs" className="grow text-muted">
          All rigs
        </label>
        <Select
          label="Preset"
          value={name}
          options={presets.map((value) => ({ value, label: value }))}
          onChange={setName}
          className="w-56"
        />
      </div>
      {error && <Notice level="fault">{error.message}</Notice>}
      {preview.isPending && <LoadingState label="Asking the rigs…" />}
      {results.map((result) => (
        <RigPreview key={result.rig} result={result} ticks={ticks} />
      ))}
    </Dialog>
  );
}

type Preview = Answers["presets"]["preview"]["results"][number];

function RigPreview({ result, ticks }: { result: Preview; ticks: Ticks<string> }) {
  const { rig } = result;
  const summary = useFleet(({ rigs }) => rigs?.find(({ name }) => name === rig));
  const differences = result.ok ? result.output.differences : [];
  const obstacle = result.ok
    ? summary?.online
      ? whyLocked(differences, summary.status)
      : `${rig} is offline.`
    : result.message;
  const tick = ticks.bind(rig);
  return (
    <section aria-label={rig} className="card">
      <div className="flex flex-wrap items-center gap-x-2.5 px-3 py-2">
        <Checkbox
          label={`Apply to ${rig}`}
          {...tick}
          checked={result.ok && tick.checked}
          disabledReason={result.ok ? undefined : obstacle}
        />
        <span className="grow font-medium">{rig}</span>
        <span className={obstacle ? "text-warning text-xs" : "text-muted text-xs"}>
          {obstacle ??
            (differences.length > 0 ? formatCount(differences.length, "change") : "Already matches")}
        </span>
      </div>
      {tick.checked && differences.length > 0 && (
        <div className="border-t">
          <Differences differences={differences} />
        </div>
      )}
    </section>
  );
}
