import { type ChannelFlag, formatOhms } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { type KeyboardEvent, memo, type SyntheticEvent, useState } from "react";
import type { Lane, Layout } from "../traces/layout.ts";
import type { PartProps } from "../use-instrument.ts";
import type { Channel } from "./channel-list.ts";
import { FLAG_ICONS } from "./flag-icons.ts";
import { modeOf } from "./use-selection.ts";

export const CHANNEL_LIST_ID = "channel-list";

const MIN_NAME_HEIGHT = 8.5;

/** The list behind the traces: names, impedances and flags, for selecting and for dragging into order. */
export function ChannelLanes({ instrument, layout }: PartProps & { layout: Layout }) {
  const { page, listed, selected, current, health, edits } = instrument;
  const [drag, setDrag] = useState<{ channels: Channel[]; over?: Channel } | null>(null);
  const nameEvery = Math.ceil(MIN_NAME_HEIGHT / Math.max(1, layout.lanes[0]!.cell.height));

  function channelAt({ target }: SyntheticEvent): Channel | undefined {
    const name = target instanceof Element && target.closest("[data-channel]")?.getAttribute("data-channel");
    return page.find((channel) => channel.name === name);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const by = event.key === "ArrowUp" ? -1 : event.key === "ArrowDown" ? 1 : 0;
    if (event.altKey && by !== 0) instrument.moveSelected(by);
    else if (modeOf(event) === "toggle" && event.key === "a") instrument.selectAll(listed);
    else return;
    event.preventDefault();
  }

  function dropSide(channel: Channel) {
    if (drag?.over !== channel || drag.channels.includes(channel)) return null;
    return listed.indexOf(drag.channels[0]!) < listed.indexOf(channel) ? "below" : "above";
  }

  return (
    <div
      role="listbox"
      id={CHANNEL_LIST_ID}
      aria-label="Channels"
      aria-multiselectable
      aria-activedescendant={page.includes(current) ? `lane-${current.name}` : undefined}
      tabIndex={0}
      className="group absolute inset-0 -outline-offset-2! has-data-current:outline-none!"
      onKeyDown={onKeyDown}
      onClick={(event) => {
        const channel = channelAt(event);
        if (channel) instrument.select(channel, modeOf(event));
      }}
      onDoubleClick={(event) => channelAt(event) === current && instrument.rename()}
      onDragStart={(event) => {
        const channel = channelAt(event);
        if (!channel || !edits.allows("customOrder")) return event.preventDefault();
        event.dataTransfer.setData("text/plain", channel.label);
        edits.beginEdit();
        setDrag({ channels: selected.includes(channel) ? selected : [channel] });
      }}
      onDragOver={(event) => {
        if (!drag) return;
        event.preventDefault();
        const over = channelAt(event);
        if (over !== drag.over) setDrag({ ...drag, over });
      }}
      onDrop={(event) => {
        event.preventDefault();
        if (drag) edits.move(drag.channels, channelAt(event));
      }}
      onDragEnd={() => setDrag(null)}
    >
      {page.map((channel, index) => (
        <ChannelLane
          key={channel.name}
          channel={channel}
          lane={layout.lanes[index]!}
          layout={layout}
          flag={health.get(channel.name)?.flags[0]?.flag}
          selected={selected.includes(channel)}
          current={channel === current}
          named={index % nameEvery === 0}
          drop={dropSide(channel)}
        />
      ))}
    </div>
  );
}

interface LaneProps {
  channel: Channel;
  lane: Lane;
  layout: Layout;
  flag: ChannelFlag | undefined;
  selected: boolean;
  current: boolean;
  /** Off where lanes are too low for every name. */
  named: boolean;
  drop: "above" | "below" | null;
}

const ChannelLane = memo(function ChannelLane({
  channel,
  lane,
  layout,
  flag,
  selected,
  current,
  named,
  drop,
}: LaneProps) {
  const { cell, plot } = lane;
  const grid = layout.arrangement === "grid";
  const impedance = channel.ohms === null ? null : formatOhms(channel.ohms);
  const FlagIcon = flag && FLAG_ICONS[flag];
  const facts = [
    channel.label,
    impedance,
    flag,
    !channel.enabled && "not saved",
    channel.customName && channel.name,
  ];
  const description = facts.filter(Boolean).join(", ");
  return (
    // biome-ignore lint/a11y/useFocusableInteractive: the list keeps the focus, and names its active option
    <div
      id={`lane-${channel.name}`}
      role="option"
      aria-selected={selected}
      aria-label={description}
      data-channel={channel.name}
      data-current={current || undefined}
      style={cell}
      className={clsx(
        "absolute",
        current && "ring-accent/70 ring-inset group-focus-visible:ring-1",
        grid && "border-b",
        selected && "bg-accent/8 before:absolute before:inset-y-0 before:w-0.5 before:bg-accent",
        drop && "after:absolute after:inset-x-0 after:h-0.5 after:bg-accent",
        drop === "below" ? "after:-bottom-px" : "after:-top-px",
      )}
    >
      <div
        draggable
        title={description}
        style={grid ? { height: plot.top - cell.top + 2 } : { width: plot.left - cell.left }}
        className={clsx(
          "flex h-full cursor-grab items-center gap-1 whitespace-nowrap pr-1.5 tabular-nums leading-none",
          cell.height < 15 ? "text-[9px]" : "text-[11px]",
          layout.compact ? "pl-2" : "pl-3",
          flag ? "text-warning" : selected ? "text-ink" : "text-muted",
        )}
      >
        {named && (
          <span className={clsx("truncate py-0.5 font-medium", !channel.enabled && "line-through")}>
            {channel.label}
          </span>
        )}{" "}
        {FlagIcon && <FlagIcon className={cell.height < 15 ? "size-2!" : "size-3!"} />}
        {(grid || !layout.compact) && (
          <span className="ml-auto pr-1.5 text-muted">
            {impedance ?? (flag && !channel.customName && flag)}
          </span>
        )}
      </div>
    </div>
  );
});
