import { sessionOf } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { Bookmark, CircleDot, Columns3, Flag, Square, X } from "lucide-react";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { ApplyPresetDialog } from "../presets/apply-preset-dialog.tsx";
import type { RigSummary } from "../rig/fleet.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { CompareDialog } from "./compare-dialog.tsx";
import { MarkDialog, StartDialog, StopDialog } from "./group-dialogs.tsx";

const holdsSession = ({ status }: RigSummary) => Boolean(status && sessionOf(status.state));

/** What can be done to the selected rigs at once. */
export function SelectionBar({ rigs, onClear }: { rigs: RigSummary[]; onClear(): void }) {
  const [dialog, setDialog] = useState<"start" | "stop" | "mark" | "preset" | "compare">();
  const onClose = () => setDialog(undefined);
  const roleReason = useRoleReason("operator");
  const presets = useQuery(trpc.presets.list.queryOptions()).data?.map(({ name }) => name) ?? [];
  const preset = rigs.find((rig) => rig.preset)?.preset?.name ?? presets[0];
  const names = rigs.map(({ name }) => name);
  const recording = rigs.filter(holdsSession);
  const resting = rigs.filter((rig) => !holdsSession(rig));
  const noneRecords = roleReason ?? (recording.length === 0 ? "None of these rigs is recording." : undefined);

  return (
    <section
      aria-label="Selected rigs"
      className="floating sticky bottom-3 z-30! mx-auto mt-auto flex flex-wrap items-center justify-center gap-1.5 p-1.5 pl-3"
    >
      <span className="mr-1.5 font-medium tabular-nums">{rigs.length} selected</span>
      <Button
        icon={CircleDot}
        disabledReason={roleReason ?? (resting.length === 0 ? "All of these rigs are recording." : undefined)}
        onClick={() => setDialog("start")}
      >
        Record
      </Button>
      <Button icon={Square} disabledReason={noneRecords} onClick={() => setDialog("stop")}>
        Stop
      </Button>
      <Button icon={Flag} disabledReason={noneRecords} onClick={() => setDialog("mark")}>
        Mark
      </Button>
      <Button
        icon={Bookmark}
        disabledReason={preset ? undefined : "There is no preset yet: make one under Presets."}
        onClick={() => setDialog("preset")}
      >
        Apply preset
      </Button>
      <Button
        icon={Columns3}
        disabledReason={rigs.length < 2 ? "Select at least two rigs." : undefined}
        onClick={() => setDialog("compare")}
      >
        Compare
      </Button>
      <IconButton icon={X} label="Clear the selection" onClick={onClear} />

      {dialog === "start" && <StartDialog rigs={resting} onClose={onClose} />}
      {dialog === "stop" && <StopDialog rigs={recording} onClose={onClose} />}
      {dialog === "mark" && <MarkDialog rigs={recording} onClose={onClose} />}
      {dialog === "compare" && <CompareDialog rigs={names} onClose={onClose} />}
      {dialog === "preset" && preset && (
        <ApplyPresetDialog presets={presets} preset={preset} rigs={names} ticked={names} onClose={onClose} />
      )}
    </section>
  );
}
