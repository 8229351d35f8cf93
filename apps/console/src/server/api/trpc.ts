import { initTRPC } from "@trpc/server";
import { type Caller, type Role, requireRole } from "../access/roles.ts";
import type { Lab } from "../lab.ts";
import { errorShape } from "./errors.ts";

export interface Context {
  lab: Lab;
  caller: Caller;
  /** The console's address as the caller knows it. */
  origin: string;
}

export interface Meta {
  /** The least role that may call the procedure. */
  role: Role;
}

const t = initTRPC
  .context<Context>()
  .meta<Meta>()
  .create({ errorFormatter: ({ error, path }) => errorShape(error, path) });

export const router = t.router;

function procedureFor(role: Role) {
  return t.procedure.meta({ role }).use(({ ctx: { caller }, next }) => {
    requireRole(caller, role);
    return next();
  });
}

// These are the only bases, so no procedure can be made without a rule.
export const viewer = procedureFor("viewer");
export const operator = procedureFor("operator");
export const admin = procedureFor("admin");
