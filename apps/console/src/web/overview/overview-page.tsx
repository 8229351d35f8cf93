"use client";

import { formatCount } from "@rigdeck/protocol";
import { CircuitBoard, LayoutGrid, List, Plus, SearchX } from "lucide-react";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { MorningReport } from "../report/morning-report.tsx";
import { type RigSummary, useFleet } from "../rig/fleet.ts";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { Command } from "../ui/copy.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Segmented } from "../ui/segmented.tsx";
import { EmptyState, LoadingState } from "../ui/states.tsx";
import { useStoredChoice } from "../ui/stored-choice.ts";
import { useTicks } from "../ui/ticks.ts";
import { AddRigDialog } from "./add-rig-dialog.tsx";
import { GROUPS, type Group, listRigs } from "./listing.ts";
import { RigCard } from "./rig-card.tsx";
import { RigTable } from "./rig-table.tsx";
import { SelectionBar } from "./selection-bar.tsx";

const LAYOUTS = [
  { value: "cards", label: "Cards", icon: LayoutGrid },
  { value: "compact", label: "Compact", icon: List },
];

export function OverviewPage() {
  const rigs = useFleet((fleet) => fleet.rigs);
  const [adding, setAdding] = useState(false);
  const add = (
    <Button icon={Plus} disabledReason={useRoleReason("admin")} onClick={() => setAdding(true)}>
      Add rig
    </Button>
  );
  const summary =
    rigs?.[0] && `${rigs.filter(({ online }) => online).length} of ${formatCount(rigs.length, "rig")} online`;
  return (
    <Page title="Rigs" summary={summary} actions={add}>
      {!rigs && <LoadingState label="Loading the rigs…" />}
      {rigs?.length === 0 && (
        <EmptyState icon={CircuitBoard} title="No rigs yet">
          <p className="mb-3">
            Choose Add rig, and paste the command that it gives on the computer that a SmartBox is plugged
            into. From a terminal, the same is:
          </p>
          <Command>rigdeck rigs add rig-1</Command>
        </EmptyState>
      )}
      {rigs?.[0] && <MorningReport />}
      {rigs?.[0] && <Rigs rigs={rigs} />}
      {adding && <AddRigDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}

function Rigs({ rigs }: { rigs: RigSummary[] }) {
  const [filter, setFilter] = useState("");
  const [group, setGroup] = useState<Group>("All");
  const [layout, setLayout] = useStoredChoice("rigs-layout", ["cards", "compact"] as string[]);
  const ticks = useTicks<string>();
  const listed = listRigs(rigs, group, filter);
  const selected = rigs.filter(({ name }) => ticks.has(name));
  const groups = (Object.keys(GROUPS) as Group[]).map((value) => ({
    value,
    label: `${value} ${rigs.filter(GROUPS[value]).length}`,
  }));

  return (
    <>
      <div className="flex flex-wrap items-center gap-2 pl-3.25">
        <Checkbox label="Select all rigs shown" {...ticks.bind(...listed.map(({ name }) => name))} />
        <SearchField
          label="Filter rigs"
          value={filter}
          onChange={setFilter}
          className="ml-1 max-sm:grow sm:w-64"
        />
        <Segmented
          label="Show"
          value={group}
          options={groups}
          onChange={setGroup}
          className="tabular-nums max-sm:order-last max-sm:-ml-3.25 max-sm:w-[calc(100%+0.8125rem)]"
        />
        <Segmented label="Layout" value={layout} options={LAYOUTS} onChange={setLayout} className="ml-auto" />
      </div>
      {listed.length === 0 ? (
        <EmptyState icon={SearchX} title="No rig matches">
          The filter looks at names, states, presets, subjects and projects.
        </EmptyState>
      ) : layout === "compact" ? (
        <RigTable rigs={listed} ticks={ticks} />
      ) : (
        <div className="grid grid-cols-[repeat(auto-fill,minmax(min(22rem,100%),1fr))] gap-3">
          {listed.map((rig) => (
            <RigCard key={rig.name} rig={rig} ticks={ticks} />
          ))}
        </div>
      )}
      {selected.length > 0 && <SelectionBar rigs={selected} onClear={ticks.clear} />}
    </>
  );
}
