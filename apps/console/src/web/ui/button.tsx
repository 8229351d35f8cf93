import { clsx } from "clsx";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { type Disableable, Tooltip } from "./tooltip.tsx";

const VARIANTS = {
  plain: "border-line-strong bg-panel not-aria-disabled:hover:bg-raised aria-pressed:bg-raised",
  primary: "border-transparent bg-ink text-page not-aria-disabled:hover:bg-ink/85",
  danger: "border-transparent bg-[#c92336] text-white not-aria-disabled:hover:bg-[#b01c2e]",
  ghost:
    "border-transparent text-muted not-aria-disabled:hover:bg-raised not-aria-disabled:hover:text-ink aria-pressed:bg-raised aria-pressed:text-ink",
};

interface ButtonProps extends Omit<ComponentProps<"button">, "disabled">, Disableable {
  variant?: keyof typeof VARIANTS;
  icon?: LucideIcon;
  /** Shows a spinner and ignores clicks. */
  busy?: boolean;
  tooltip?: ReactNode;
}

export function Button({
  variant = "plain",
  icon: Icon,
  busy,
  tooltip,
  disabledReason,
  className,
  children,
  onClick,
  ...rest
}: ButtonProps) {
  const inert = Boolean(disabledReason || busy);
  return (
    <Tooltip content={disabledReason ?? tooltip} openOnClick={Boolean(disabledReason)}>
      <button
        type="button"
        {...rest}
        aria-disabled={inert || undefined}
        onClick={inert ? (event) => event.preventDefault() : onClick}
        className={clsx(
          "inline-flex h-7 shrink-0 items-center justify-center gap-1.5 whitespace-nowrap rounded-md border font-medium transition-colors",
          children ? "px-2.5" : "w-7",
          disabledReason && "cursor-not-allowed opacity-45",
          VARIANTS[variant],
          className,
        )}
      >
        {busy ? <LoaderCircle className="animate-spin" /> : Icon && <Icon />}
        {children}
      </button>
    </Tooltip>
  );
}

/** `label` is both its accessible name and its tooltip. */
export function IconButton({
  label,
  ...rest
}: Omit<ButtonProps, "children"> & { label: string; icon: LucideIcon }) {
  return <Button variant="ghost" aria-label={label} tooltip={label} {...rest} />;
}
