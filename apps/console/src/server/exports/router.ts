import { Id, RigdeckError } from "@rigdeck/protocol";
import { and, eq, ne } from "drizzle-orm";
import { z } from "zod";
import { hasRole } from "../access/roles.ts";
import { router, viewer } from "../api/trpc.ts";
import { getEntry } from "../catalog/entries.ts";
import { sessions } from "../catalog/tables.ts";
import type { Database } from "../storage/database.ts";
import { ExportOrder } from "./order.ts";

const One = z.object({ id: Id });

function othersOfGroup(db: Database, id: string) {
  const { groupId } = getEntry(db, id);
  if (groupId === null) return [];
  const isOther = and(eq(sessions.groupId, groupId), ne(sessions.id, id), ne(sessions.status, "missed"));
  return db
    .select({ id: sessions.id, rig: sessions.rig })
    .from(sessions)
    .where(isOther)
    .orderBy(sessions.rig)
    .all();
}

// An export changes nothing in the lab and is a way to download, so viewers may.
export const exportsRouter = router({
  list: viewer
    .input(z.object({ sessionId: Id.optional() }).prefault({}))
    .query(({ ctx, input }) => ctx.lab.exports.list(input.sessionId)),
  get: viewer.input(One).query(({ ctx, input }) => ctx.lab.exports.get(input.id)),
  /** The sessions that one would usually be aligned to. */
  references: viewer.input(One).query(({ ctx, input }) => othersOfGroup(ctx.lab.db, input.id)),
  start: viewer
    .input(ExportOrder)
    .mutation(({ ctx, input }) => ctx.lab.exports.start(input, ctx.caller.name)),
  remove: viewer.input(One).mutation(({ ctx: { lab, caller }, input }) => {
    const { by } = lab.exports.get(input.id);
    if (by !== caller.name && !hasRole(caller, "admin"))
      throw new RigdeckError(
        "forbidden",
        `Only ${by}, who asked for this export, or an admin may remove it.`,
      );
    lab.exports.remove(input.id);
  }),
});
