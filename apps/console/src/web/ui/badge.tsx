import { clsx } from "clsx";
import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

const TONES = {
  neutral: "bg-raised text-muted",
  accent: "bg-accent/10 text-accent",
  ok: "bg-ok/10 text-ok",
  recording: "bg-recording/10 text-recording",
  warning: "bg-amber-400/15 text-warning",
  // Solid, so that a fault is never taken for the red of a recording.
  fault: "bg-fault text-page",
};

export type Tone = keyof typeof TONES;

interface BadgeProps extends ComponentProps<"span"> {
  tone?: Tone;
  icon?: LucideIcon;
}

export function Badge({ tone = "neutral", icon: Icon, className, children, ...rest }: BadgeProps) {
  return (
    <span
      {...rest}
      className={clsx(
        "inline-flex h-5 shrink-0 items-center gap-1 whitespace-nowrap rounded px-1.5 font-medium text-xs",
        TONES[tone],
        className,
      )}
    >
      {Icon && <Icon className="size-3!" />}
      {children}
    </span>
  );
}
