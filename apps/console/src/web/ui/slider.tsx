import { clsx } from "clsx";
import { Slider as Radix } from "radix-ui";
import { type Disableable, WithReason } from "./tooltip.tsx";

interface SliderProps extends Disableable {
  label: string;
  value: number;
  min: number;
  max: number;
  step?: number;
  /** While it moves. */
  onChange(value: number): void;
  /** When it is let go. */
  onCommit?(value: number): void;
  className?: string;
}

export function Slider({
  label,
  value,
  onChange,
  onCommit,
  disabledReason,
  className,
  ...range
}: SliderProps) {
  return (
    <Radix.Root
      {...range}
      value={[value]}
      onValueChange={([next]) => disabledReason || onChange(next!)}
      onValueCommit={([next]) => disabledReason || onCommit?.(next!)}
      className={clsx(
        "relative flex h-7 min-w-16 touch-none select-none items-center",
        disabledReason && "cursor-not-allowed opacity-45",
        className,
      )}
    >
      <Radix.Track className="relative h-1 grow rounded-full bg-line-strong">
        <Radix.Range className="absolute h-full rounded-full bg-accent" />
      </Radix.Track>
      <WithReason reason={disabledReason}>
        <Radix.Thumb
          aria-label={label}
          aria-disabled={Boolean(disabledReason) || undefined}
          className="block size-3.5 rounded-full border border-line-strong bg-white shadow-sm"
        />
      </WithReason>
    </Radix.Root>
  );
}
