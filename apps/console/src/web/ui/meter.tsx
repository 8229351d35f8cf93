import { clsx } from "clsx";
import { Progress } from "radix-ui";

interface MeterProps {
  label: string;
  /** 0 to 1. */
  fraction: number;
  alarming?: boolean;
  className?: string;
}

export function Meter({ label, fraction, alarming, className }: MeterProps) {
  const percent = Math.round(Math.min(1, Math.max(0, fraction)) * 100);
  return (
    <Progress.Root
      aria-label={label}
      value={percent}
      className={clsx("h-1 overflow-hidden rounded-full bg-line", className)}
    >
      <Progress.Indicator
        className={clsx("h-full min-w-0.5 transition-[width]", alarming ? "bg-warning" : "bg-muted")}
        style={{ width: `${percent}%` }}
      />
    </Progress.Root>
  );
}
