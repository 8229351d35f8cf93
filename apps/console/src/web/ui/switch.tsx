import { Switch as Radix } from "radix-ui";
import { type Disableable, WithReason } from "./tooltip.tsx";

interface SwitchProps extends Disableable {
  /** The accessible name; it is not shown. */
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}

export function Switch({ label, checked, onChange, disabledReason }: SwitchProps) {
  return (
    <WithReason reason={disabledReason}>
      <Radix.Root
        aria-label={label}
        aria-disabled={Boolean(disabledReason) || undefined}
        checked={checked}
        onCheckedChange={(next) => disabledReason || onChange(next)}
        className="h-4.5 w-8 shrink-0 rounded-full bg-line-strong p-0.5 transition-colors aria-checked:bg-accent aria-disabled:cursor-not-allowed aria-disabled:opacity-45"
      >
        <Radix.Thumb className="block size-3.5 rounded-full bg-white shadow-sm transition-transform dark:data-[state=unchecked]:bg-muted data-[state=checked]:translate-x-3.5" />
      </Radix.Root>
    </WithReason>
  );
}
