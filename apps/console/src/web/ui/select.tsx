import { clsx } from "clsx";
import { ChevronDown } from "lucide-react";
import { type Disableable, WithReason } from "./tooltip.tsx";

export interface Option<Value> {
  value: Value;
  label: string;
}

interface SelectProps<Value> extends Disableable {
  /** The accessible name; it is not shown. */
  label: string;
  value: Value;
  options: readonly Option<Value>[];
  onChange(value: NoInfer<Value>): void;
  className?: string;
}

/** The browser's own list, which is the best one on a phone and with 256 entries. Values keep their type. */
export function Select<Value extends string | number | null>(props: SelectProps<Value>) {
  const { label, value, options, onChange, disabledReason, className } = props;
  const listed = options.some((option) => option.value === value);
  return (
    <span className={clsx("relative inline-flex min-w-0 items-center", className)}>
      <WithReason reason={disabledReason}>
        <select
          aria-label={label}
          aria-disabled={Boolean(disabledReason) || undefined}
          value={String(value)}
          onMouseDown={(event) => disabledReason && event.preventDefault()}
          onChange={({ target }) => {
            const chosen = options.find((option) => String(option.value) === target.value);
            if (chosen && !disabledReason) onChange(chosen.value);
          }}
          className="field w-full appearance-none truncate pr-6"
        >
          {!listed && <option value={String(value)}>{value}</option>}
          {options.map((option) => (
            <option key={String(option.value)} value={String(option.value)}>
              {option.label}
            </option>
          ))}
        </select>
      </WithReason>
      <ChevronDown className="pointer-events-none absolute right-1.5 text-muted" />
    </span>
  );
}
