import { formatCount, formatDuration } from "@rigdeck/protocol";
import { ChevronDown, ChevronUp, Keyboard, Maximize2, ZoomIn, ZoomOut } from "lucide-react";
import { FilterControls } from "../../instrument/traces/filter-controls.tsx";
import { VOLTAGE_OPTIONS } from "../../instrument/traces/scales.ts";
import { Button, IconButton } from "../../ui/button.tsx";
import { CopyButton } from "../../ui/copy.tsx";
import { Kbd } from "../../ui/keys.tsx";
import { Popover } from "../../ui/popover.tsx";
import { Segmented } from "../../ui/segmented.tsx";
import { Select } from "../../ui/select.tsx";
import { isInput, pageOf } from "./lanes.ts";
import { LANE_COUNTS } from "./place.ts";
import { type Span, widthOf, zoomed } from "./span.ts";
import type { Timeline } from "./timeline.ts";
import { movesIn } from "./use-gestures.ts";
import { linkToPlace, move, usePlace } from "./use-place.ts";

const TIMES = [
  { value: "session", label: "Session" },
  { value: "clock", label: "Clock" },
] as const;

const LANE_OPTIONS = LANE_COUNTS.map((value) => ({ value, label: formatCount(value, "channel") }));

const KEYS = {
  "Zoom in, out, to the whole": ["+", "−", "0"],
  "Earlier, later": ["←", "→"],
  "Start, end": ["Home", "End"],
  "Previous, next mark": ["p", "n"],
  "Larger, smaller traces": ["↑", "↓"],
  "Other channels": ["PgUp", "PgDn"],
};

function Help() {
  return (
    <Popover
      label="Mouse and keys"
      className="w-72 space-y-1.5"
      trigger={<Button variant="ghost" icon={Keyboard} aria-label="Mouse and keys" />}
    >
      <p className="border-b pb-2 text-muted">
        Drag to move. Pinch, double-click, or turn the wheel with Ctrl to zoom. After a click on the traces,
        the wheel alone zooms, and these keys work:
      </p>
      {Object.entries(KEYS).map(([action, keys]) => (
        <p key={action} className="flex items-center gap-1">
          <span className="grow">{action}</span>
          {keys.map((key) => (
            <Kbd key={key}>{key}</Kbd>
          ))}
        </p>
      ))}
    </Popover>
  );
}

function Zoom({ timeline, span }: { timeline: Timeline; span: Span }) {
  const { zoom } = movesIn(timeline);
  const whole = widthOf(span) >= timeline.seconds ? "The whole session is shown." : undefined;
  const isNearest = widthOf(zoomed(span, 0.5, 0.5, timeline)) > 0.99 * widthOf(span);
  return (
    <div className="flex items-center">
      <IconButton label="Zoom out" icon={ZoomOut} disabledReason={whole} onClick={() => zoom(4)} />
      <output aria-label="Time shown" className="min-w-19 text-center">
        {formatDuration(widthOf(span))}
      </output>
      <IconButton
        label="Zoom in"
        icon={ZoomIn}
        disabledReason={isNearest ? "This is as near as it goes." : undefined}
        onClick={() => zoom(0.25)}
      />
      <IconButton
        label="Whole session"
        icon={Maximize2}
        disabledReason={whole}
        onClick={() => move({ span: null })}
      />
    </div>
  );
}

function Channels({ timeline }: { timeline: Timeline }) {
  const place = usePlace();
  const { listed, shown, turned } = pageOf(timeline.channels, place);
  const turn = (pages: number, end: string) => ({
    disabledReason: turned(pages) === undefined ? `These are the ${end} channels.` : undefined,
    onClick: () => move({ channel: turned(pages) }),
  });
  if (listed.length === 0) return null;
  const options = listed.map(({ name, customName }) => ({ value: name, label: customName || name }));
  return (
    <div className="flex items-center gap-1">
      <Select
        label="Channels shown"
        value={place.lanes}
        options={LANE_OPTIONS}
        onChange={(lanes) => move({ lanes })}
      />
      <Select
        label="First channel"
        className="max-w-28"
        value={shown[0]!.name}
        options={options}
        onChange={(channel) => move({ channel })}
      />
      <IconButton label="Previous channels" icon={ChevronUp} {...turn(-1, "first")} />
      <IconButton label="Next channels" icon={ChevronDown} {...turn(1, "last")} />
    </div>
  );
}

export function Toolbar({ timeline, span, hasClock }: { timeline: Timeline; span: Span; hasClock: boolean }) {
  const { filters, scaleMicrovolts, time, inputs, group } = usePlace();
  return (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-2 border-b p-2">
      <Zoom timeline={timeline} span={span} />
      <Segmented
        label="Time"
        value={hasClock ? time : "session"}
        options={TIMES}
        onChange={(time) => move({ time })}
        disabledReason={
          hasClock ? undefined : "Neither these files nor their names tell when they were recorded."
        }
      />
      <Channels timeline={timeline} />
      <Select<number>
        label="Voltage scale"
        value={scaleMicrovolts ?? 500}
        options={VOLTAGE_OPTIONS}
        onChange={(scaleMicrovolts) => move({ scaleMicrovolts })}
      />
      <div className="flex flex-wrap items-center gap-1">
        <FilterControls
          filters={filters}
          onChange={(change) =>
            move({ filters: { ...filters, ...change }, ...(change.band && { scaleMicrovolts: null }) })
          }
        />
      </div>
      <div className="ml-auto flex items-center gap-1">
        {timeline.channels.some(isInput) && (
          <Button
            variant="ghost"
            aria-pressed={inputs}
            tooltip="Digital lines and analog inputs"
            onClick={() => move({ inputs: !inputs })}
          >
            Inputs
          </Button>
        )}
        {timeline.group.length > 0 && (
          <Button
            variant="ghost"
            aria-pressed={group}
            tooltip="The rigs that were started with this one"
            onClick={() => move({ group: !group })}
          >
            Group
          </Button>
        )}
        <CopyButton what="a link to this view" text={linkToPlace()} />
        <Help />
      </div>
    </div>
  );
}
