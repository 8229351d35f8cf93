import { initTRPC } from "@trpc/server";
import { type Admitted, hasRole, type Role, requireRole } from "../access/roles.ts";
import { outcomeOf } from "../audit/outcome.ts";
import type { Site } from "../http/route.ts";
import { errorShape, explain } from "./errors.ts";

export interface Context extends Site {
  caller: Admitted;
  /** The caller's IP address. */
  address: string;
  /** The console's address as the caller knows it. */
  origin: string;
}

export interface Meta {
  /** The least role that may call the procedure. */
  role: Role;
  /** A mutation only because its input may be too long for an address. Only a caller without the role is audited. */
  changesNothing?: true;
}

const t = initTRPC
  .context<Context>()
  .meta<Meta>()
  .create({ errorFormatter: ({ error, path }) => errorShape(error, path) });

export const router = t.router;

async function* holdingPlace({ limits, caller }: Context, updates: AsyncIterable<unknown>) {
  const free = limits.subscriptions.take(caller.id);
  try {
    yield* updates;
  } finally {
    free();
  }
}

/** Here and not with the request, so that each call of a batch or on a socket counts. */
const limited = t.middleware(async ({ ctx, type, next }) => {
  ctx.limits.calls.take(ctx.caller.id);
  const result = await next();
  if (!result.ok || type !== "subscription") return result;
  return { ...result, data: holdingPlace(ctx, result.data as AsyncIterable<unknown>) };
});

/** Every change goes into the audit log, whether it was done or refused. */
const audited = t.middleware(
  async ({ ctx: { audit, caller, address }, type, path, meta, getRawInput, next }) => {
    const result = await next();
    if (type !== "mutation" || (meta?.changesNothing && hasRole(caller, meta.role))) return result;
    const input = await getRawInput().catch(() => undefined);
    const outcome = result.ok
      ? outcomeOf(input, result.data)
      : { detail: input, refusal: explain(result.error).message };
    audit.note({ action: path, caller, address, ...outcome });
    return result;
  },
);

function procedureFor(role: Role) {
  return t.procedure
    .meta({ role })
    .use(limited)
    .use(audited)
    .use(({ ctx: { caller }, next }) => {
      requireRole(caller, role);
      return next();
    });
}

// These are the only bases, so no procedure can be made without a rule.
export const viewer = procedureFor("viewer");
export const operator = procedureFor("operator");
export const admin = procedureFor("admin");
