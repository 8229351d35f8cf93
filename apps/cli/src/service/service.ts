/** What a system's service manager is asked to keep running. */
export interface Service {
  /** Like `rigdeck-agent`. */
  name: string;
  kind: "console" | "agent";
  user: string;
  /** Relative paths in `args` count from here. */
  workingFolder: string;
  node: string;
  script: string;
  /** From the command's own name on. */
  args: string[];
  /** Absolute. */
  dataFolder: string;
}

/** A change to the system, as data, so that it can be shown instead of made. */
export type Step =
  | { write: string; text: string; encoding?: "utf16le" }
  | { remove: string }
  | { run: [program: string, ...args: string[]]; mayFail?: true };

export interface ServiceManager {
  install(service: Service): Step[];
  uninstall(name: string): Step[];
  /** How to see whether it runs. */
  statusCommand(name: string): string;
  /** How to get the right to change services. */
  howToElevate: string;
}
