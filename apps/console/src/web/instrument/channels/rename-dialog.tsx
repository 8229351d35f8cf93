import { ChannelSettings, formatCount } from "@rigdeck/protocol";
import { useId, useState } from "react";
import { Button } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import type { PartProps } from "../use-instrument.ts";
import { patchChannels } from "./channel-list.ts";

/** Several channels are numbered from 1, in their order on screen. */
export function RenameDialog({ instrument: { selected, current, edits, setDialog } }: PartProps) {
  const several = selected.length > 1;
  const [text, setText] = useState(several ? "" : (current.customName ?? ""));
  const hintId = useId();
  const nameAt = (index: number) =>
    text.trim() === "" ? null : `${text.trim()}${several ? `-${index + 1}` : ""}`;
  const problem = ChannelSettings.shape.customName.safeParse(nameAt(selected.length - 1)).error?.issues[0]
    ?.message;
  const numbered = several && nameAt(0) && `They become ${nameAt(0)} to ${nameAt(selected.length - 1)}.`;

  function submit(): void {
    if (problem) return;
    void edits.change(
      patchChannels(selected, (channel) => ({ customName: nameAt(selected.indexOf(channel)) })),
    );
    setDialog(null);
  }

  return (
    <Dialog
      title={`Rename ${several ? formatCount(selected.length, "channel") : current.name}`}
      onClose={() => setDialog(null)}
      onSubmit={submit}
      footer={
        <Button type="submit" variant="primary" disabledReason={problem && `A name ${problem}.`}>
          Rename
        </Button>
      }
    >
      <input
        aria-label="Name"
        aria-describedby={hintId}
        aria-invalid={Boolean(problem)}
        autoComplete="off"
        placeholder={several ? "CA1" : current.name}
        value={text}
        onFocus={edits.beginEdit}
        onChange={({ target }) => setText(target.value)}
        className="field w-full"
      />
      <p id={hintId} className={problem ? "text-fault text-xs" : "text-muted text-xs"}>
        {problem
          ? `A name ${problem}.`
          : numbered || "Saved in the files beside the native name. Leave it empty to use that alone."}
      </p>
    </Dialog>
  );
}
