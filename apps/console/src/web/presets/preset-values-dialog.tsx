import { formatCount, type SettingsPatch } from "@rigdeck/protocol";
import { settingName, settingText } from "../settings/words.ts";
import { Dialog } from "../ui/dialog.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";

/** The name and text of each value. The channels, which may hold two thousand, are only counted. */
function rowsOf(value: unknown, path: string): [name: string, text: string][] {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    return [[settingName(path), settingText(path, value)]];
  }
  if (path === "channels") return [["Channel settings", formatCount(Object.keys(value).length, "channel")]];
  return Object.entries(value).flatMap(([key, inner]) => rowsOf(inner, path ? `${path}.${key}` : key));
}

export function PresetValuesDialog({
  name,
  patch,
  onClose,
}: {
  name: string;
  patch: SettingsPatch;
  onClose(): void;
}) {
  return (
    <Dialog title={name} description="Applying it sets these values and no others." onClose={onClose}>
      <ScrollingTable label="Values">
        <tbody className="wrap-anywhere *:first:border-t-0!">
          {rowsOf(patch, "").map(([setting, text]) => (
            <tr key={setting}>
              <th scope="row" className="text-muted">
                {setting}
              </th>
              <td className="text-right">{text}</td>
            </tr>
          ))}
        </tbody>
      </ScrollingTable>
    </Dialog>
  );
}
