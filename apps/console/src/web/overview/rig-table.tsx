import { formatRate, sessionOf } from "@rigdeck/protocol";
import { clsx } from "clsx";
import Link from "next/link";
import { EmulatedBadge, StateBadge } from "../rig/badges.tsx";
import { diskTimeLeft, runningTime, savedChannels } from "../rig/figures.ts";
import { type RigSummary, useFleet } from "../rig/fleet.ts";
import { troublesOf } from "../rig/troubles.ts";
import { Checkbox } from "../ui/checkbox.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";
import type { Ticks } from "../ui/ticks.ts";
import { RigBadges, TroubleLine } from "./rig-notes.tsx";

/** One line for each rig, and no views. */
export function RigTable({ rigs, ticks }: { rigs: RigSummary[]; ticks: Ticks<string> }) {
  return (
    <ScrollingTable label="Rigs">
      <thead>
        <tr>
          <th className="pl-10!">Rig</th>
          <th>State</th>
          <th className="text-right">Recorded</th>
          <th>Subject</th>
          <th className="text-right">Channels</th>
          <th className="text-right">Rate</th>
          <th className="text-right">Disk time left</th>
          <th className="w-2/5 pl-6!">Notes</th>
        </tr>
      </thead>
      <tbody className="whitespace-nowrap [&_td]:py-1.5! [&_th]:py-1.5!">
        {rigs.map((rig) => (
          <RigRow key={rig.name} rig={rig} ticks={ticks} />
        ))}
      </tbody>
    </ScrollingTable>
  );
}

function RigRow({ rig, ticks }: { rig: RigSummary; ticks: Ticks<string> }) {
  const { name, status } = rig;
  const stale = useFleet(({ lost }) => lost) || !rig.online;
  const session = status && sessionOf(status.state);
  return (
    <tr className={clsx("hover:bg-page", stale && "text-muted")}>
      <th scope="row">
        <span className="flex items-center gap-3">
          <Checkbox label={`Select ${name}`} {...ticks.bind(name)} />
          <Link href={`/rigs/${name}`} prefetch={false} className="font-medium text-ink hover:underline">
            {name}
          </Link>
        </span>
      </th>
      <td>
        <span className="flex gap-1.5">
          <StateBadge rig={rig} />
          {rig.emulated && <EmulatedBadge />}
        </span>
      </td>
      <td className="text-right">{session && runningTime(session, status)}</td>
      <td className="max-w-40 truncate">{session?.subject}</td>
      <td className="text-right">{status && savedChannels(status)}</td>
      <td className="text-right">{status && formatRate(status.sampleRateHz)}</td>
      <td className="text-right">{status && diskTimeLeft(status)}</td>
      <td className="min-w-96 max-w-0 pl-6!">
        <div className="flex items-center gap-1.5 overflow-hidden">
          {troublesOf(rig).map((trouble) => (
            <TroubleLine key={trouble.message} {...trouble} className="truncate" />
          ))}
          <RigBadges rig={rig} />
        </div>
      </td>
    </tr>
  );
}
