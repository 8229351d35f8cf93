import { formatCount } from "@rigdeck/protocol";
import { Check, OctagonAlert } from "lucide-react";
import type { RigResult } from "../../server/rigs/control.ts";
import { inPlainWords } from "../settings/words.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";

interface ResultsDialogProps<Output> {
  /** What was done, like `Started`. */
  verb: string;
  results: RigResult<Output>[];
  describe(output: Output): string;
  onClose(): void;
}

/** What came of asking several rigs, the failures first. */
export function ResultsDialog<Output>({ verb, results, describe, onClose }: ResultsDialogProps<Output>) {
  const done = results.filter((result) => result.ok).length;
  return (
    <Dialog
      title={`${verb} ${done < results.length ? `${done} of ` : ""}${formatCount(results.length, "rig")}`}
      onClose={onClose}
      footer={<Button onClick={onClose}>Done</Button>}
    >
      <ul className="card divide-y">
        {results
          .toSorted((a, b) => Number(a.ok) - Number(b.ok))
          .map((result) => (
            <li key={result.rig} className="flex gap-2 px-3 py-2">
              {result.ok ? (
                <Check className="mt-0.75 text-ok" />
              ) : (
                <OctagonAlert className="mt-0.75 text-fault" />
              )}
              <p className="wrap-anywhere">
                <span className="block font-medium">{result.rig}</span>{" "}
                <span className={result.ok ? "text-muted text-xs" : "text-fault text-xs"}>
                  {result.ok ? describe(result.output) : inPlainWords(result.message)}
                </span>
              </p>
            </li>
          ))}
      </ul>
    </Dialog>
  );
}
