import { formatOhms } from "@rigdeck/protocol";
import { ChevronLeft, ChevronRight, SaveOff, TriangleAlert } from "lucide-react";
import { Badge } from "../../ui/badge.tsx";
import { Button, IconButton } from "../../ui/button.tsx";
import { Tooltip } from "../../ui/tooltip.tsx";
import { ChannelMenu } from "../channels/channel-menu.tsx";
import { FLAG_ICONS } from "../channels/flag-icons.ts";
import { ListenControls } from "../listen/listen-controls.tsx";
import type { PartProps } from "../use-instrument.ts";
import { LookBack } from "./look-back.tsx";

/** Under the traces: the current channel with its facts and sound, and the way to the others. */
export function ChannelBar({ instrument }: PartProps) {
  return (
    <section
      aria-label="Current channel"
      className="flex shrink-0 flex-wrap items-center gap-x-2 border-t px-2 py-1.5"
    >
      <ChannelMenu instrument={instrument} />
      <ListenControls instrument={instrument} />
      <div className="@max-md:order-last flex h-7 min-w-0 grow @max-md:basis-full basis-0 items-center gap-2 text-muted text-xs">
        {instrument.paused ? <LookBack instrument={instrument} /> : <ChannelFacts instrument={instrument} />}
      </div>
      <div className="ml-auto flex items-center">
        <NextFlagged instrument={instrument} />
        <Pager instrument={instrument} />
      </div>
    </section>
  );
}

function ChannelFacts({ instrument: { current, health } }: PartProps) {
  const own = health.get(current.name);
  const facts = [
    current.customName && current.name,
    own && `${own.noiseMicrovolts.toFixed(1)} µV noise`,
    own && `${own.spikesPerSecond.toFixed(0)} spikes/s`,
    current.ohms !== null && formatOhms(current.ohms),
  ];
  return (
    <>
      {!current.enabled && <Badge icon={SaveOff}>not saved</Badge>}
      {own?.flags.map(({ flag, reason }) => (
        <Tooltip key={flag} content={reason} openOnClick>
          <Badge tone="warning" icon={FLAG_ICONS[flag]}>
            {flag}
          </Badge>
        </Tooltip>
      ))}
      <span className="truncate tabular-nums">
        {own?.flags[0]?.reason ?? facts.filter(Boolean).join(" · ")}
      </span>
    </>
  );
}

function NextFlagged({ instrument: { all, current, health, select } }: PartProps) {
  const flagged = all.filter((channel) => channel.enabled && health.get(channel.name)?.flags.length);
  if (flagged.length === 0) return null;
  const next = flagged[(flagged.indexOf(current) + 1) % flagged.length]!;
  return (
    <Button
      variant="ghost"
      icon={TriangleAlert}
      tooltip="Go to the next flagged channel"
      className="px-1.5! text-warning text-xs"
      onClick={() => select(next)}
    >
      <span>
        {flagged.length} <span className="@max-md:sr-only">flagged</span>
      </span>
    </Button>
  );
}

function Pager({ instrument: { listed, first, page, perPage, scrollBy } }: PartProps) {
  if (listed.length <= perPage) return null;
  const last = first + page.length;
  return (
    <>
      <IconButton
        label="Previous page"
        icon={ChevronLeft}
        disabledReason={first === 0 ? "This is the first page." : undefined}
        onClick={() => scrollBy(-perPage)}
      />
      <span className="whitespace-nowrap text-muted text-xs tabular-nums">
        {page.length > 1 ? `${first + 1}–${last}` : last} of {listed.length}
      </span>
      <IconButton
        label="Next page"
        icon={ChevronRight}
        disabledReason={last === listed.length ? "This is the last page." : undefined}
        onClick={() => scrollBy(perPage)}
      />
    </>
  );
}
