import type { ReactNode } from "react";

interface SectionProps {
  title: string;
  count?: number;
  action?: ReactNode;
  children: ReactNode;
}

export function Section({ title, count, action, children }: SectionProps) {
  return (
    <section aria-label={title} className="min-w-0 space-y-2">
      <div className="flex h-7 items-center justify-between gap-3">
        <h2 className="font-semibold">
          {title} {count !== undefined && <span className="ml-1 font-normal text-muted">{count}</span>}
        </h2>
        {action}
      </div>
      {children}
    </section>
  );
}
