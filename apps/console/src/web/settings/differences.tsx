import { lockedDuringSession, type RigStatus, sessionOf } from "@rigdeck/protocol";
import { settingName, settingText } from "./words.ts";

interface Difference {
  path: string;
  from?: unknown;
  to?: unknown;
}

/** What would change, one value to a row. */
export function Differences({ differences }: { differences: Difference[] }) {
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

/** Why a rig would refuse these changes now, or undefined if it would take them. */
export function whyLocked(
  differences: Difference[],
  status: RigStatus | null | undefined,
): string | undefined {
  const locked =
    status && sessionOf(status.state) && differences.find(({ path }) => lockedDuringSession(path));
  return locked ? `“${settingName(locked.path)}” cannot change while ${status.rig} is recording.` : undefined;
}
