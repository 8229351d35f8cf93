import type { Damage } from "../../server/archive/tables.ts";

export const DAMAGE_NAMES: Record<Damage, string> = {
  changed: "Changed in the archive",
  missing: "Missing from the archive",
  unreadable: "Cannot be read from the archive",
  "bad-source": "Changed or removed on its rig before it was archived",
};
