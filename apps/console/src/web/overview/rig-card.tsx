import { channelSettings, formatRate, type RigDetail, type RigStatus, sessionOf } from "@rigdeck/protocol";
import { clsx } from "clsx";
import Link from "next/link";
import { useMemo } from "react";
import { Thumbnail } from "../live/thumbnail.tsx";
import { EmulatedBadge, StateBadge } from "../rig/badges.tsx";
import { diskTimeLeft, runningTime, savedChannels } from "../rig/figures.ts";
import { type RigSummary, useFleet } from "../rig/fleet.ts";
import { troublesOf } from "../rig/troubles.ts";
import { useDetail } from "../rig/use-detail.ts";
import { NextRun } from "../schedule/next-run.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { Fact } from "../ui/labelled.tsx";
import type { Ticks } from "../ui/ticks.ts";
import { RigBadges, TroubleLine } from "./rig-notes.tsx";

const THUMBNAIL_TRACES = 5;

const WHY_NO_TRACES = {
  offline: "No signal: the rig is offline",
  idle: "The board is resting",
  "no-board": "No board",
  faulted: "No signal",
  "measuring-impedance": "Measuring impedance",
};

/** A few saved channels, spread over all of them. */
function sampleOf({ channels, settings }: RigDetail): string[] {
  const saved = channels.filter(
    ({ name, type }) => type === "amplifier" && channelSettings(settings, name).enabled,
  );
  const count = Math.min(THUMBNAIL_TRACES, saved.length);
  return Array.from(
    { length: count },
    (_, index) => saved[Math.floor(((index + 0.5) * saved.length) / count)]!.name,
  );
}

function Traces({ status }: { status: RigStatus }) {
  const detail = useDetail(status.rig, status);
  const channels = useMemo(() => detail && sampleOf(detail), [detail]);
  if (channels?.length === 0)
    return <p className="m-auto text-muted text-xs">No amplifier channel is saved</p>;
  return channels && <Thumbnail rig={status.rig} channels={channels} />;
}

export function RigCard({ rig, ticks }: { rig: RigSummary; ticks: Ticks<string> }) {
  const { name, state, status } = rig;
  const stale = useFleet(({ lost }) => lost) || !rig.online;
  const session = status && sessionOf(status.state);
  const running = state === "previewing" || state === "armed" || state === "recording";
  const troubles = troublesOf(rig);
  return (
    <article
      aria-label={name}
      className={clsx(
        "card relative flex flex-col transition-colors",
        ticks.has(name)
          ? "border-accent"
          : troubles[0]?.level === "fault"
            ? "border-fault/50"
            : "hover:border-line-strong",
      )}
    >
      <div className="flex h-11 items-center gap-2 px-3">
        <span className="z-10 mr-1 flex">
          <Checkbox label={`Select ${name}`} {...ticks.bind(name)} />
        </span>
        <h2 className="min-w-0 grow truncate font-semibold text-[15px]">
          <Link
            href={`/rigs/${name}`}
            prefetch={false}
            className="outline-none after:absolute after:inset-0 after:z-1 after:rounded-lg after:outline-accent focus-visible:after:outline-2"
          >
            {name}
          </Link>
        </h2>
        {rig.emulated && <EmulatedBadge />}
        <StateBadge rig={rig} />
      </div>
      <div
        className={clsx(
          "flex h-40 border-t bg-plot",
          !running && "max-sm:h-14",
          status ? "border-b" : "grow rounded-b-lg",
        )}
      >
        {running ? (
          status && <Traces status={status} />
        ) : (
          <p className="m-auto text-muted text-xs">
            {status ? WHY_NO_TRACES[state] : "Start its agent with its join token"}
          </p>
        )}
      </div>
      {status && (
        <div className="space-y-2.5 px-3 py-2.5">
          <dl className={clsx("grid grid-cols-4 gap-2 whitespace-nowrap", stale && "text-muted")}>
            <Fact name="Channels">{savedChannels(status)}</Fact>
            <Fact name="Rate">{formatRate(status.sampleRateHz)}</Fact>
            <Fact name="Disk time left">{diskTimeLeft(status)}</Fact>
            {session && (
              <Fact name="Recorded" className="text-right">
                <span className="font-semibold">{runningTime(session, status)}</span>
              </Fact>
            )}
          </dl>
          {session && (
            <p className="truncate text-muted text-xs">
              {[session.subject, session.project, `started by ${session.startedBy}`]
                .filter(Boolean)
                .join(" · ")}
            </p>
          )}
          <NextRun rig={name} />
          {troubles.map((trouble) => (
            <TroubleLine key={trouble.message} {...trouble} className="line-clamp-3" />
          ))}
          <div className="flex flex-wrap gap-1 empty:hidden">
            <RigBadges rig={rig} />
          </div>
        </div>
      )}
    </article>
  );
}
