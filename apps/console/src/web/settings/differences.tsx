import type { SettingDifference } from "@rigdeck/protocol";
import { settingName, settingText } from "./words.ts";

/** What would change, one value to a row. */
export function Differences({ differences }: { differences: SettingDifference[] }) {
  return (
    <table className="data-table table-fixed [&_td]:py-1! [&_th]:py-1!">
      <thead>
        <tr>
          <th className="w-2/5">Setting</th>
          <th>Now</th>
          <th>Becomes</th>
        </tr>
      </thead>
      <tbody className="wrap-anywhere">
        {differences.map(({ path, from, to }) => (
          <tr key={path}>
            <th scope="row">{settingName(path)}</th>
            <td className="text-muted">{settingText(path, from)}</td>
            <td className="font-medium">{settingText(path, to)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
