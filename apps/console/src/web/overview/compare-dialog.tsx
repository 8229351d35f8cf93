import { formatCount } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { Equal } from "lucide-react";
import { trpc } from "../api/trpc.ts";
import { settingName, settingText } from "../settings/words.ts";
import { Dialog } from "../ui/dialog.tsx";
import { EmptyState, LoadingState, Notice } from "../ui/states.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";

/** The value that more than half of the rigs have, if there is one. The others stand out. */
function usualOf(texts: string[]): string | undefined {
  return texts.find((text) => texts.filter((other) => other === text).length > texts.length / 2);
}

export function CompareDialog({ rigs, onClose }: { rigs: string[]; onClose(): void }) {
  const { data, error } = useQuery(trpc.rigs.compare.queryOptions({ rigs }, { gcTime: 0 }));
  const differing = data?.rows.length
    ? `They differ in ${formatCount(data.rows.length, "setting")}, and agree on all others.`
    : undefined;
  return (
    <Dialog
      wide
      title={`Compare ${formatCount(rigs.length, "rig")}`}
      description={differing}
      onClose={onClose}
    >
      {error && <Notice level="fault">{error.message}</Notice>}
      {!data && !error && <LoadingState label="Asking the rigs…" />}
      {data?.unavailable.map(({ rig, message }) => (
        <Notice key={rig} level="warning">
          {message}
        </Notice>
      ))}
      {data?.rows.length === 0 && data.rigs.length > 1 && (
        <EmptyState icon={Equal} title="Their settings are the same" />
      )}
      {data && data.rows.length > 0 && (
        <ScrollingTable label="Settings that differ">
          <thead>
            <tr>
              <th className="sticky left-0 bg-panel">Setting</th>
              {data.rigs.map((rig) => (
                <th key={rig} className="text-ink!">
                  {rig}
                </th>
              ))}
            </tr>
          </thead>
          <tbody className="whitespace-nowrap">
            {data.rows.map(({ path, values }) => {
              const texts = values.map((value) => settingText(path, value));
              const usual = usualOf(texts);
              return (
                <tr key={path}>
                  <th scope="row" className="sticky left-0 bg-panel text-muted">
                    {settingName(path)}
                  </th>
                  {texts.map((text, column) => (
                    <td key={data.rigs[column]} className={text === usual ? "text-muted" : "font-medium"}>
                      {text}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </ScrollingTable>
      )}
    </Dialog>
  );
}
