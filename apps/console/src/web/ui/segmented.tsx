import { clsx } from "clsx";
import type { LucideIcon } from "lucide-react";
import { ToggleGroup } from "radix-ui";
import type { Option } from "./select.tsx";
import { type Disableable, Tooltip } from "./tooltip.tsx";

interface SegmentedProps<Value> extends Disableable {
  label: string;
  value: Value;
  /** An option with an icon shows only that, with its label as the tooltip. */
  options: readonly (Option<Value> & { icon?: LucideIcon })[];
  onChange(value: NoInfer<Value>): void;
  className?: string;
}

export function Segmented<Value extends string | number | null>(props: SegmentedProps<Value>) {
  const { label, value, options, onChange, disabledReason, className } = props;
  return (
    <ToggleGroup.Root
      type="single"
      aria-label={label}
      value={String(value)}
      onValueChange={(key) => {
        const chosen = options.find((option) => String(option.value) === key);
        if (chosen && !disabledReason) onChange(chosen.value);
      }}
      className={clsx("inline-flex h-7 shrink-0 rounded-md bg-raised p-0.5", className)}
    >
      {options.map(({ value, label, icon: Icon }) => (
        <Tooltip
          key={String(value)}
          content={disabledReason ?? (Icon && label)}
          openOnClick={Boolean(disabledReason)}
        >
          <ToggleGroup.Item
            value={String(value)}
            aria-label={Icon && label}
            aria-disabled={Boolean(disabledReason) || undefined}
            className="inline-flex grow items-center justify-center whitespace-nowrap rounded px-2 font-medium text-muted text-xs hover:text-ink aria-checked:bg-panel aria-checked:text-ink aria-checked:shadow-sm aria-disabled:cursor-not-allowed aria-disabled:opacity-55 dark:aria-checked:bg-line-strong"
          >
            {Icon ? <Icon /> : label}
          </ToggleGroup.Item>
        </Tooltip>
      ))}
    </ToggleGroup.Root>
  );
}
