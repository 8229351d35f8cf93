import type { RigSummary } from "../../server/rigs/summaries.ts";
import { Feed, useFeed } from "../api/feed.ts";
import { api } from "../api/trpc.ts";

/** The console sends at least one update a second. */
const SILENT_AFTER_MS = 2500;
const FIRST_ANSWER_WITHIN_MS = 8000;

export type { RigSummary };

interface Fleet {
  /** By name; undefined until the console's first answer. */
  rigs: RigSummary[] | undefined;
  /** The console has fallen silent, and `rigs` is the last that it said. */
  lost: boolean;
}

const byName = new Intl.Collator("en", { numeric: true }).compare;

const feed = new Feed<Fleet>({ rigs: undefined, lost: false }, (publish) => {
  const known = new Map<string, RigSummary>();
  let rigs: RigSummary[] | undefined;
  const giveUp = () => publish({ rigs, lost: true });
  let silence = setTimeout(giveUp, FIRST_ANSWER_WITHIN_MS);

  const subscription = api.rigs.watch.subscribe(undefined, {
    onData(update) {
      if (update.complete) known.clear();
      for (const rig of update.rigs) known.set(rig.name, rig);
      rigs = [...known.values()].sort((a, b) => byName(a.name, b.name));
      publish({ rigs, lost: false });
      clearTimeout(silence);
      silence = setTimeout(giveUp, SILENT_AFTER_MS);
    },
  });
  return () => {
    clearTimeout(silence);
    subscription.unsubscribe();
  };
});

/** A part of what is known of all rigs. `pick` must not make a new object. */
export function useFleet<Part>(pick: (fleet: Fleet) => Part): Part {
  return useFeed(feed, pick);
}
