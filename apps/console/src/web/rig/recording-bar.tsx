import {
  formatBytes,
  formatCount,
  formatDuration,
  formatElapsed,
  type RigStatus,
  type SessionProgress,
} from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { clsx } from "clsx";
import { Flag, Square } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { toast } from "sonner";
import { trpc } from "../api/trpc.ts";
import { TriggerButton } from "../triggers/trigger-button.tsx";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Kbd, useShortcut } from "../ui/keys.tsx";
import { Fact } from "../ui/labelled.tsx";
import { Meter } from "../ui/meter.tsx";
import { formatMoment } from "../ui/moment.ts";
import { diskTimeLeft, runningTime } from "./figures.ts";

interface RecordingProps {
  session: SessionProgress;
  status: RigStatus;
  controlReason: string | undefined;
}

export function RecordingBar({ stale, ...props }: RecordingProps & { stale: boolean }) {
  const { session, status, controlReason } = props;
  const [confirming, setConfirming] = useState(false);
  const labels = [session.subject, session.project].filter(Boolean).join(" · ");
  return (
    <section
      aria-label="This recording"
      className="flex min-h-13 flex-wrap items-center gap-x-5 gap-y-2 px-3 py-2"
    >
      <Button
        variant="danger"
        disabledReason={controlReason}
        onClick={() => setConfirming(true)}
        className="w-22"
      >
        <Square className="size-2.5! fill-current" />
        Stop
      </Button>
      <p className={clsx("grow whitespace-nowrap tabular-nums lg:grow-0", stale && "text-muted")}>
        <span role="timer" aria-label="Running time" className="font-semibold text-xl tracking-tight">
          {runningTime(session, status)}
        </span>
        {session.armed ? (
          <span className="text-muted"> in {formatCount(session.recordings, "recording")}</span>
        ) : (
          !!session.plannedSeconds && (
            <span className="text-muted"> of {formatElapsed(session.plannedSeconds)}</span>
          )
        )}
      </p>
      {session.armed && <TriggerButton rig={status.rig} disabledReason={controlReason} />}
      <Markers {...props} />
      <dl className={clsx("flex flex-wrap gap-x-6 gap-y-1 xl:ml-auto", stale && "text-muted")}>
        <Fact name="Session">
          <Link href={`/sessions/${session.id}`} className="link block max-w-52 truncate">
            {labels || "No subject"}
          </Link>
        </Fact>
        <Fact name="Started by">
          <span className="block max-w-36 truncate">{session.startedBy}</span>
        </Fact>
        <Fact name="Size" className="min-w-14">
          {formatBytes(session.bytes)}
        </Fact>
        <Gauge name="Board FIFO" fraction={status.fifoFill} text={`${Math.round(status.fifoFill * 100)} %`} />
        <Gauge
          name="Writer backlog"
          fraction={status.backlogSeconds / (status.bufferSeconds || 1)}
          text={`${status.backlogSeconds.toFixed(1)} s`}
        />
        <Fact name="Disk time left" className="xl:text-right">
          {diskTimeLeft(status)}
        </Fact>
      </dl>
      {confirming && <StopDialog {...props} onClose={() => setConfirming(false)} />}
    </section>
  );
}

/** A buffer that loses samples when it is full. */
function Gauge({ name, fraction, text }: { name: string; fraction: number; text: string }) {
  return (
    <Fact name={name}>
      <span className="flex items-center gap-1.5">
        <span className="whitespace-nowrap">{text}</span>
        <Meter label={name} fraction={fraction} alarming={fraction > 0.5} className="min-w-6 grow" />
      </span>
    </Fact>
  );
}

/** The key marks at once, with whatever the field holds: the moment matters more than the words. */
function Markers({ status: { rig }, controlReason }: RecordingProps) {
  const [text, setText] = useState("");
  const { mutate } = useMutation(
    trpc.rig.mark.mutationOptions({
      onSuccess: ({ position }, marker) =>
        toast(
          position
            ? `${marker.text}: marked at sample ${position.timestamp.toLocaleString("en-US")}`
            : `${marker.text}: marked`,
        ),
    }),
  );
  const mark = () =>
    controlReason ? toast.error(controlReason) : mutate({ rig, text: text.trim() || "Marker" });
  useShortcut("m", mark);
  return (
    <form
      className="flex gap-2 max-sm:order-last max-sm:w-full"
      onSubmit={(event) => {
        event.preventDefault();
        mark();
      }}
    >
      <input
        aria-label="Marker text"
        placeholder="Marker text"
        maxLength={1000}
        value={text}
        onChange={({ target }) => setText(target.value)}
        className="field w-40 grow"
      />
      <Button type="submit" icon={Flag} aria-keyshortcuts="m" disabledReason={controlReason}>
        Mark{" "}
        <span aria-hidden="true" className="flex max-sm:hidden">
          <Kbd>m</Kbd>
        </span>
      </Button>
    </form>
  );
}

function StopDialog({ session, status, onClose }: RecordingProps & { onClose(): void }) {
  const router = useRouter();
  const stop = useMutation(
    trpc.rig.stop.mutationOptions({
      onSuccess({ sessionId, samples, status: ending }) {
        const tell = ending === "complete" ? toast.success : toast.warning;
        tell(`Saved ${formatDuration(samples / status.sampleRateHz)}: ${ending}`, {
          action: { label: "Open session", onClick: () => router.push(`/sessions/${sessionId}`) },
          duration: 10_000,
        });
      },
    }),
  );
  return (
    <Dialog
      title={`Stop recording on ${status.rig}?`}
      description={`${session.startedBy} started it on ${formatMoment(session.startedAt)}, and it has run for ${runningTime(session, status)}. A stopped session cannot be continued.`}
      onClose={onClose}
      onSubmit={() => stop.mutate({ rig: status.rig, sessionId: session.id })}
      footer={
        <>
          <Button onClick={onClose}>Keep recording</Button>
          <Button type="submit" variant="danger" busy={stop.isPending}>
            Stop recording
          </Button>
        </>
      }
    />
  );
}
