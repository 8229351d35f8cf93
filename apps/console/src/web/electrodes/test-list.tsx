import { formatCount, formatHertz, formatOhms } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Trash2 } from "lucide-react";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { IconButton } from "../ui/button.tsx";
import { formatMoment } from "../ui/moment.ts";
import { TableCard } from "../ui/table-card.tsx";
import type { History } from "./electrode-trends.tsx";
import { reloadHistory } from "./import-impedances.tsx";
import { middleValue } from "./trends.ts";

const SOURCES = { rig: "Measured on", header: "From the header of", csv: "Imported from" };

export function TestList({ tests }: { tests: History["impedances"] }) {
  const remove = useMutation(trpc.electrodes.removeImport.mutationOptions({ onSettled: reloadHistory }));
  const roleReason = useRoleReason("operator");
  return (
    <TableCard title="Impedance tests" count={tests.length}>
      <thead>
        <tr>
          <th className="w-44">When</th>
          <th className="w-24 text-right">Median</th>
          <th className="w-56 pl-8!">Of</th>
          <th>Source</th>
          <td />
        </tr>
      </thead>
      <tbody className="whitespace-nowrap">
        {tests.toReversed().map(({ id, source, origin, utcMs, frequencyHz, values }) => {
          const measured = values.filter((value) => value !== null);
          return (
            <tr key={id}>
              <th scope="row" className="tabular-nums">
                {formatMoment(utcMs)}
              </th>
              <td className="text-right">{formatOhms(middleValue(measured) ?? 0)}</td>
              <td className="pl-8!">
                {formatCount(measured.length, "electrode")} at {formatHertz(frequencyHz)}
              </td>
              <td>
                <span className="text-muted">{SOURCES[source]}</span> {origin}
              </td>
              <td className="w-0 py-0!">
                {source === "csv" && (
                  <IconButton
                    icon={Trash2}
                    label={`Remove the import of ${origin}`}
                    disabledReason={roleReason}
                    onClick={() => remove.mutate({ id })}
                  />
                )}
              </td>
            </tr>
          );
        })}
      </tbody>
    </TableCard>
  );
}
