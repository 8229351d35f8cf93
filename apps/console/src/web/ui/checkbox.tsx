import { Check, Minus } from "lucide-react";
import { Checkbox as Radix } from "radix-ui";
import { type Disableable, WithReason } from "./tooltip.tsx";

interface CheckboxProps extends Disableable {
  /** The accessible name; it is not shown. */
  label: string;
  checked: boolean | "indeterminate";
  onChange(checked: boolean): void;
  id?: string;
}

export function Checkbox({ label, checked, onChange, disabledReason, id }: CheckboxProps) {
  return (
    <WithReason reason={disabledReason}>
      <Radix.Root
        id={id}
        aria-label={label}
        aria-disabled={Boolean(disabledReason) || undefined}
        checked={checked}
        onCheckedChange={(next) => disabledReason || onChange(next === true)}
        className="relative grid size-4 shrink-0 place-content-center rounded border border-accent bg-accent text-page before:absolute before:-inset-1.5 aria-disabled:cursor-not-allowed aria-disabled:opacity-45 aria-[checked=false]:border-muted/70 aria-[checked=false]:bg-panel"
      >
        <Radix.Indicator>
          {checked === true ? <Check strokeWidth={3} /> : <Minus strokeWidth={3} />}
        </Radix.Indicator>
      </Radix.Root>
    </WithReason>
  );
}
