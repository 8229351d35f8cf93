import type { Alert } from "./alerts.ts";

export type AlertLevel = "warning" | "fault";

/** One message to a destination, before it takes that destination's format. */
export interface Note {
  /** The same in every try, so that a receiver can drop a repeat. */
  id: string;
  type: "raised" | "worse" | "reminder" | "cleared" | "test" | "report";
  level: AlertLevel | "info";
  title: string;
  text: string;
  /** Replaces the plain layout of an email. */
  html?: string;
  /** The console's page that tells more. */
  path: string;
  atUtcMs: number;
  alert?: Alert;
}
