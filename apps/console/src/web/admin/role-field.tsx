import { ROLES, type Role } from "../../server/access/roles.ts";

export const ROLE_LABELS = { viewer: "Viewer", operator: "Operator", admin: "Admin" };

const POWERS = {
  viewer: "Reads and downloads.",
  operator: "Also controls rigs, schedules and describes sessions.",
  admin: "Also manages people, tokens, rigs, folders, the archive and deletion.",
};

/** The form's field `role`. */
export function RoleField({ initial }: { initial: Role }) {
  return (
    <fieldset className="space-y-1.5">
      <legend className="font-medium text-xs">Role</legend>
      {ROLES.map((role) => (
        <label key={role} className="flex items-start gap-2">
          <input
            type="radio"
            name="role"
            value={role}
            defaultChecked={role === initial}
            className="mt-1 accent-ink"
          />
          <span>
            {ROLE_LABELS[role]}
            <span className="block text-muted text-xs">{POWERS[role]}</span>
          </span>
        </label>
      ))}
    </fieldset>
  );
}
