import { type ChannelQuality, MEASURES } from "@rigdeck/protocol";
import { FLAG_ICONS } from "../../instrument/channels/flag-icons.ts";
import { Badge } from "../../ui/badge.tsx";
import { ScrollingTable } from "../../ui/table-card.tsx";
import { showInViewer } from "../viewer/use-place.ts";
import { formatMeasure, MEASURE_LOOKS } from "./measures.ts";

export function ChannelTable({ channels }: { channels: readonly ChannelQuality[] }) {
  return (
    <ScrollingTable label="Quality of each channel">
      <thead>
        <tr>
          <th className="w-20">Channel</th>
          {MEASURES.map((measure) => (
            <th key={measure} className="w-24 text-right max-md:hidden">
              {MEASURE_LOOKS[measure].label}
            </th>
          ))}
          <th className="md:pl-8!">Flags</th>
        </tr>
      </thead>
      <tbody className="align-top">
        {channels.map(({ name, typical, flags }) => (
          <tr key={name}>
            <th scope="row" className="whitespace-nowrap">
              <button
                type="button"
                title="Show in the traces"
                className="link"
                onClick={() => showInViewer({ channel: name })}
              >
                {name}
              </button>
            </th>
            {MEASURES.map((measure) => (
              <td key={measure} className="whitespace-nowrap text-right max-md:hidden">
                {formatMeasure(measure, typical[measure])}
              </td>
            ))}
            <td className="space-y-1 md:pl-8!">
              {flags.length === 0 && <span className="text-muted">None</span>}
              {flags.map(({ flag, share, reason }) => (
                <p key={flag} className="flex flex-wrap gap-x-2">
                  <Badge tone="warning" icon={FLAG_ICONS[flag]}>
                    {flag}
                    {share < 0.995 && `, ${Math.round(100 * share)}% of the time`}
                  </Badge>
                  {reason}
                </p>
              ))}
            </td>
          </tr>
        ))}
      </tbody>
    </ScrollingTable>
  );
}
