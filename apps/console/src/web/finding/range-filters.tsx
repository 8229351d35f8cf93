import { formatDuration, parseDuration } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { ChevronDown } from "lucide-react";
import type { ReactNode } from "react";
import { DraftField } from "../ui/draft-field.tsx";
import { Popover } from "../ui/popover.tsx";
import { QuantityField } from "../ui/quantity-field.tsx";
import { formatDay } from "./days.ts";
import type { Change, Filters } from "./use-listing.ts";

interface FilterProps {
  filters: Filters;
  change: Change;
}

interface RangeProps<Value> {
  /** What it says while it narrows nothing, without "Any". */
  name: string;
  ends: [Value | undefined, Value | undefined];
  /** For a lower end alone, and for an upper one. */
  words: [string, string];
  format(value: Value): string;
  field(end: 0 | 1): ReactNode;
}

function Range<Value>({ name, ends: [low, high], words, format, field }: RangeProps<Value>) {
  const [lowText, highText] = [low, high].map((end) => (end === undefined ? "" : format(end)));
  const both = lowText === highText ? lowText : `${lowText} to ${highText}`;
  const one = lowText ? `${words[0]} ${lowText}` : highText && `${words[1]} ${highText}`;
  const summary = lowText && highText ? both : one;
  return (
    <Popover
      label={name}
      trigger={
        <button
          type="button"
          aria-label={summary ? `${name}: ${summary}` : name}
          className={clsx(
            "field flex items-center justify-between gap-1.5 pr-1.5",
            summary ? "border-accent text-accent" : "text-muted",
          )}
        >
          <span className="truncate">{summary || name}</span>
          <ChevronDown className="text-muted" />
        </button>
      }
      className="grid grid-cols-[auto_1fr] items-center gap-x-3 gap-y-2"
    >
      <span className="text-muted">{words[0]}</span>
      {field(0)}
      <span className="text-muted">{words[1]}</span>
      {field(1)}
    </Popover>
  );
}

export function DateFilter({ filters, change }: FilterProps) {
  const keys = ["from", "to"] as const;
  return (
    <Range
      name="Date"
      ends={[filters.from, filters.to]}
      words={["From", "Up to"]}
      format={formatDay}
      field={(end) => (
        <input
          type="date"
          aria-label={end ? "Last day" : "First day"}
          min="1970-01-01"
          max="9999-12-31"
          defaultValue={filters[keys[end]]}
          // A year that is still being typed is not valid yet.
          onChange={({ target }) => target.validity.valid && change({ [keys[end]]: target.value })}
          className="field w-36"
        />
      )}
    />
  );
}

export function LengthFilter({ filters, change }: FilterProps) {
  const keys = ["minSeconds", "maxSeconds"] as const;
  const ends = [filters.minSeconds, filters.maxSeconds] as const;
  return (
    <Range
      name="Length"
      ends={[...ends]}
      words={["At least", "At most"]}
      format={formatDuration}
      field={(end) => (
        <DraftField
          label={end ? "Longest" : "Shortest"}
          placeholder={end ? "12 h" : "15 min"}
          text={ends[end] === undefined ? "" : formatDuration(ends[end])}
          parse={(text) => (text.trim() === "" ? undefined : parseDuration(text))}
          onCommit={(seconds) => change({ [keys[end]]: seconds })}
          className="w-28"
        />
      )}
    />
  );
}

export function ChannelsFilter({ filters, change }: FilterProps) {
  const keys = ["minChannels", "maxChannels"] as const;
  return (
    <Range
      name="Channels"
      ends={[filters.minChannels, filters.maxChannels]}
      words={["At least", "At most"]}
      format={(count) => `${count} ch`}
      field={(end) => (
        <QuantityField
          label={end ? "Most channels" : "Fewest channels"}
          value={filters[keys[end]] ?? null}
          min={0}
          max={100_000}
          whole
          onCommit={(count) => change({ [keys[end]]: count })}
          onClear={() => change({ [keys[end]]: undefined })}
        />
      )}
    />
  );
}
