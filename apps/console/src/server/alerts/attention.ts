import type { Alert } from "./alerts.ts";

/** Open, and neither acknowledged nor snoozed. */
export const needsAttention = (alert: Alert, nowUtcMs: number) =>
  alert.closedUtcMs === null &&
  alert.acknowledgedUtcMs === null &&
  (alert.snoozedUntilUtcMs ?? 0) <= nowUtcMs;
