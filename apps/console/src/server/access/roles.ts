import { RigdeckError } from "@rigdeck/protocol";

/** Each role may do all that the ones before it may. */
export const ROLES = ["viewer", "operator", "admin"] as const;
export type Role = (typeof ROLES)[number];

/** Whom a credential stands for. */
export interface Caller {
  name: string;
  role: Role;
}

/** A caller whose credential has been checked. */
export interface Admitted extends Caller {
  /** Of the person or the token. Limits count by it. */
  id: string;
  /** A token has none. */
  email?: string;
}

export const hasRole = (caller: Caller, needed: Role) => ROLES.indexOf(caller.role) >= ROLES.indexOf(needed);

/** Fails with `forbidden`. */
export function requireRole(caller: Caller, needed: Role): void {
  if (hasRole(caller, needed)) return;
  const message = `This needs the ${needed} role, and ${caller.name} has the ${caller.role} role: ask an admin.`;
  throw new RigdeckError("forbidden", message);
}
