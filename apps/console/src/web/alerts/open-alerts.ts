import type { Alert } from "../../server/alerts/alerts.ts";
import { needsAttention } from "../../server/alerts/attention.ts";
import { Feed, useFeed } from "../api/feed.ts";
import { api } from "../api/trpc.ts";

interface OpenAlerts {
  /** Those that nobody has acknowledged or snoozed, faults first. */
  urgent: Alert[];
  quiet: Alert[];
  /** By the console's clock, by which snoozes end. */
  nowUtcMs: number;
}

const feed = new Feed<OpenAlerts | undefined>(undefined, (publish) => {
  const subscription = api.alerts.watch.subscribe(undefined, {
    onData({ open, nowUtcMs }) {
      const urgent = open.filter((alert) => needsAttention(alert, nowUtcMs));
      publish({ urgent, quiet: open.filter((alert) => !urgent.includes(alert)), nowUtcMs });
    },
  });
  return () => subscription.unsubscribe();
});

/** Undefined until the console's first answer. */
export const useOpenAlerts = () => useFeed(feed, (alerts) => alerts);
