import { formatCount, parseQuantity } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { ShieldCheck } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import type { ArchiveRules } from "../../server/archive/settings.ts";
import { trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { DraftField } from "../ui/draft-field.tsx";
import { QuantityField } from "../ui/quantity-field.tsx";
import { Select } from "../ui/select.tsx";
import { Notice } from "../ui/states.tsx";
import type { ArchiveState } from "./folder-card.tsx";
import { Card, Rule, reloadArchive } from "./parts.tsx";

interface Props {
  rules: ArchiveRules;
  state: ArchiveState;
}

function useChangeRules() {
  const { mutateAsync } = useMutation(trpc.archive.changeRules.mutationOptions({ onSettled: reloadArchive }));
  // A refusal has been shown as a toast.
  return (change: Partial<ArchiveRules>) => mutateAsync(change).catch(() => {});
}

/** The usual choices, and the present value if a script has set another. */
const daysAmong = (usual: number[], present: number | null) =>
  [...new Set(present === null ? usual : [...usual, present])].sort((a, b) => a - b);

export function UploadCard({ rules }: Props) {
  const change = useChangeRules();
  return (
    <Card title="Uploads">
      <Rule
        name="Rate limit, in MB/s"
        hint="For all rigs together. 256 channels at 30 kS/s make about 16 MB/s."
      >
        <DraftField
          label="Rate limit in MB/s"
          text={String(rules.megabytesPerSecond ?? "")}
          suffix=" "
          parse={(text) => (text.trim() === "" ? null : parseQuantity(text.replace(/mb(\/s)?/i, "")))}
          placeholder="No limit"
          className="w-32 shrink-0"
          onCommit={(megabytesPerSecond) => change({ megabytesPerSecond })}
        />
      </Rule>
      <Rule name="Alert after" hint="How long a closed file may wait on its rig.">
        <QuantityField
          label="Alert after"
          value={rules.behindMinutes}
          min={1}
          max={10_080}
          unit="min"
          className="w-32 shrink-0"
          onCommit={(behindMinutes) => change({ behindMinutes })}
        />
      </Rule>
    </Card>
  );
}

export function ScrubCard({ rules: { scrubDays }, state }: Props) {
  const change = useChangeRules();
  const scrub = useMutation(trpc.archive.scrub.mutationOptions({ onSettled: reloadArchive }));
  const left = state.sessionsToScrub;
  const action = (
    <Button
      icon={ShieldCheck}
      busy={scrub.isPending}
      disabledReason={
        state.unreachable ?? (state.sessions === 0 ? "The archive holds no session yet." : undefined)
      }
      onClick={() => scrub.mutate()}
    >
      Check all now
    </Button>
  );
  return (
    <Card title="Scrub" action={action}>
      <Rule name="Read every file back" hint="A file that no longer matches its checksum raises an alert.">
        <Select
          label="Read every file back"
          value={scrubDays}
          options={daysAmong([7, 30, 90, 365], scrubDays).map((value) => ({
            value,
            label: `Every ${formatCount(value, "day")}`,
          }))}
          className="w-36 shrink-0"
          onChange={(days) => change({ scrubDays: days })}
        />
      </Rule>
      <p role="status" className="text-muted">
        {left > 0 ? `${formatCount(left, "session")} still to check.` : "No check is due."}
      </p>
    </Card>
  );
}

const whenFreed = (days: number) => (days === 0 ? "Once verified" : `After ${formatCount(days, "day")}`);

export function RetentionCard({ rules: { freeAfterDays }, state }: Props) {
  const change = useChangeRules();
  const [asked, setAsked] = useState<number>();
  const options = daysAmong([0, 1, 7, 30, 90], freeAfterDays).map((value) => ({
    value,
    label: whenFreed(value),
  }));
  const close = () => setAsked(undefined);
  return (
    <Card title="Retention">
      <Rule
        name="Free the rigs' disks"
        hint="Counted from a session's end. Each file is read back from the archive just before it is removed from its rig."
      >
        <Select
          label="Free the rigs' disks"
          value={freeAfterDays}
          options={[{ value: null, label: "Never" }, ...options]}
          className="w-36 shrink-0"
          onChange={(days) =>
            days !== null && days < (freeAfterDays ?? Infinity)
              ? setAsked(days)
              : change({ freeAfterDays: days })
          }
        />
      </Rule>
      {state.unfreed.map(({ sessionId, message }) => (
        <Notice key={sessionId} level="warning">
          <Link href={`/sessions/${sessionId}`} className="link">
            A session
          </Link>{" "}
          stays on its rig. {message}
        </Notice>
      ))}
      {asked !== undefined && (
        <Dialog
          title="Remove archived sessions from the rigs?"
          description={`This starts now, with all that ${asked === 0 ? "have ended" : `ended over ${formatCount(asked, "day")} ago`}. The archive then holds their only copy, so its disk needs a backup of its own.`}
          onClose={close}
          onSubmit={() => change({ freeAfterDays: asked }).then(close)}
          footer={
            <>
              <Button onClick={close}>Cancel</Button>
              <Button type="submit" variant="danger">
                Free the rigs
              </Button>
            </>
          }
        />
      )}
    </Card>
  );
}
