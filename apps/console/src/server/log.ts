export interface LogDetails {
  /** Default: `warning`. */
  level?: "info" | "warning" | "error";
  rig?: string;
}

/** Where the console tells whoever runs it what no request is there to hear of. */
export type Log = (message: string, details?: LogDetails) => void;
