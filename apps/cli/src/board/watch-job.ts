import type { RigEvent } from "@rigdeck/protocol";
import { warn } from "../terminal/output.ts";
import type { Progress } from "../terminal/progress.ts";

/** Shows a standalone job's faults as they come and each kind of warning once, above its progress bar. */
export function troubleShower(progress: Progress) {
  const shown = new Set<string>();
  const show = (message: string) => {
    progress.clear();
    warn(message);
  };
  return {
    event({ level, message, body }: RigEvent): void {
      if (level === "fault" && body.kind !== "session-ended") show(message);
    },
    warnings(warnings: readonly { code: string; message: string }[]): void {
      for (const { code, message } of warnings.filter(({ code }) => !shown.has(code))) {
        shown.add(code);
        show(message);
      }
    },
  };
}
