import type { ProbeSite } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { type KeyboardEvent, useMemo, useState } from "react";
import { heatColour } from "../canvas/heat.ts";
import { useSize } from "../canvas/use-size.ts";
import { modeOf } from "../channels/use-selection.ts";
import type { PartProps } from "../use-instrument.ts";
import { MEASURES } from "./measures.ts";
import { drawShanks } from "./sites.ts";

/** Every site must belong to one of the rig's channels. */
export function ProbeMap({ instrument, shanks }: PartProps & { shanks: ProbeSite[][] }) {
  const { all, health, current, selected, choices } = instrument;
  const [element, setElement] = useState<HTMLElement | null>(null);
  const { width, height } = useSize(element);
  const drawn = useMemo(() => drawShanks(shanks, width, height), [shanks, width, height]);
  const byName = useMemo(() => new Map(all.map((channel) => [channel.name, channel])), [all]);
  const order = shanks.flat().map((site) => byName.get(site.channel)!);
  const measure = MEASURES[choices.probeMeasure];

  /** Up and down run along a shank, left and right to the nearest site of the next. */
  function onKeyDown(event: KeyboardEvent): void {
    const shank = shanks.findIndex((sites) => sites.some((site) => site.channel === current.name));
    const along = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!along && !across) return;
    event.preventDefault();
    const depth = shanks[shank]?.findIndex((site) => site.channel === current.name) ?? 0;
    const beside = shanks[shank + (across ?? 0)];
    const next = along
      ? order[order.indexOf(current) + along]
      : byName.get((beside?.[depth] ?? beside?.at(-1))?.channel ?? "");
    if (next) instrument.select(next, event.shiftKey ? "span" : "only", order);
  }

  return (
    <div
      ref={setElement}
      role="listbox"
      aria-label="Sites"
      aria-multiselectable
      aria-activedescendant={order.includes(current) ? `site-${current.name}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onClick={(event) => {
        const channel = event.target instanceof HTMLElement && byName.get(event.target.dataset.channel ?? "");
        if (channel) instrument.select(channel, modeOf(event), order);
      }}
      className="relative mx-2 grow select-none"
    >
      <svg aria-hidden className="absolute size-full fill-raised stroke-line-strong">
        {drawn.shanks.map(({ left, width, sites }) => (
          <g key={sites[0]!.channel}>
            <path d={`M${left} -1V${height - 22}l${width / 2} 20l${width / 2} -20V-1`} />
            <text
              x={left + width / 2}
              y={height - 19}
              textAnchor="middle"
              className="fill-muted stroke-none text-[9px]"
            >
              {byName.get(sites[0]!.channel)!.port}
            </text>
          </g>
        ))}
      </svg>
      {drawn.shanks.flatMap(({ sites }) =>
        sites.map(({ channel: name, x, y }) => {
          const channel = byName.get(name)!;
          const value = measure.read(channel, health.get(name));
          const flag = health.get(name)?.flags[0]?.flag;
          const facts = [
            channel.label,
            value !== undefined && measure.format(value),
            flag,
            !channel.enabled && "not saved",
          ];
          const description = facts.filter(Boolean).join(", ");
          const { siteSize } = drawn;
          return (
            // biome-ignore lint/a11y/useFocusableInteractive: the list keeps the focus, and names its active option
            <div
              key={name}
              id={`site-${name}`}
              role="option"
              aria-selected={selected.includes(channel)}
              aria-label={description}
              title={description}
              data-channel={name}
              style={{
                ...siteSize,
                left: x - siteSize.width / 2,
                top: y - siteSize.height / 2,
                backgroundColor: value === undefined ? undefined : heatColour(measure.level(value)),
              }}
              className={clsx(
                "absolute cursor-pointer rounded-xs bg-line-strong ring-offset-1 ring-offset-raised hover:z-10 hover:ring-1 hover:ring-muted aria-selected:z-10 aria-selected:ring-2 aria-selected:ring-ink",
                !channel.enabled && "opacity-30",
                flag &&
                  "after:absolute after:-top-0.5 after:-right-1 after:size-2 after:rotate-45 after:border after:border-raised after:bg-warning",
              )}
            />
          );
        }),
      )}
    </div>
  );
}
