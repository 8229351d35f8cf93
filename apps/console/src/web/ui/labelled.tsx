import type { ComponentProps, ReactNode } from "react";

export function LabelledInput({ label, ...input }: { label: string } & ComponentProps<"input">) {
  return (
    <label className="block min-w-0 grow space-y-1">
      <span className="block font-medium text-xs">{label}</span>
      <input autoComplete="off" {...input} className="field h-8 w-full" />
    </label>
  );
}

/** One entry of a `<dl>`: a small name above its value. */
export function Fact({
  name,
  className,
  children,
}: {
  name: string;
  className?: string;
  children: ReactNode;
}) {
  return (
    <div className={className}>
      <dt className="whitespace-nowrap text-2xs text-muted">{name}</dt>
      <dd className="wrap-anywhere">{children}</dd>
    </div>
  );
}
