import { codeOf, Id, messageOf } from "@rigdeck/protocol";
import { z } from "zod";
import { router, viewer } from "../api/trpc.ts";
import { getEntry } from "../catalog/entries.ts";
import { allOffers, type FetchParts, type Offer, recordingOffers, unreachable } from "./offers.ts";

function listing(offers: Offer[], problem: string | null) {
  const files = offers.map(({ holders, ...file }) => ({ ...file, reachable: holders.length > 0 }));
  return { files, problem };
}

/** `problem` says why some or all of the files cannot be fetched now. They are listed all the same. */
async function listFiles(parts: FetchParts, id: string) {
  try {
    const offers = await allOffers(parts, id);
    const isWhole = offers.length > 0 && offers.every(({ holders }) => holders.length > 0);
    return listing(offers, isWhole ? null : unreachable(parts, id).message);
  } catch (error) {
    if (codeOf(error) !== "unreachable") throw error;
    return listing(recordingOffers(parts, id).flat(), messageOf(error));
  }
}

export const filesRouter = router({
  list: viewer.input(z.object({ id: Id })).query(async ({ ctx: { lab }, input: { id } }) => {
    const { status, endedAt, kind } = getEntry(lab.db, id);
    const isGrowing = status === "recording" || (kind === "session" && endedAt === null);
    return { isGrowing, ...(await listFiles(lab, id)) };
  }),
});
