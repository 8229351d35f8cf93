import { useQuery } from "@tanstack/react-query";
import { hasRole, type Role } from "../../server/access/roles.ts";
import { useFleet } from "../rig/fleet.ts";
import { trpc } from "./trpc.ts";

export const useMe = () => useQuery(trpc.me.queryOptions(undefined, { staleTime: 60_000 }));

/** Why this person cannot do now what needs this role, or undefined if they can. */
export function useRoleReason(needed: Role): string | undefined {
  const me = useMe().data;
  const lost = useFleet((fleet) => fleet.lost);
  if (me && !hasRole(me, needed)) return `This needs the ${needed} role, and you have the ${me.role} role.`;
  return lost ? "The console cannot be reached." : undefined;
}
