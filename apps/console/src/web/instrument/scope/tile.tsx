import { clsx } from "clsx";
import type { ReactNode } from "react";

interface TileProps {
  title: string;
  /** Figures and choices beside the title. */
  aside: ReactNode;
  /** Shown over the chart while it has nothing to show. */
  hint?: string | false;
  stale: boolean;
  children: ReactNode;
}

/** One chart of the scope under its heading. */
export function Tile({ title, aside, hint, stale, children }: TileProps) {
  return (
    <section aria-label={title} className="flex h-56 min-w-0 flex-col bg-plot">
      <div className="flex h-8 shrink-0 items-end pr-1.5 pl-3 text-xs *:h-6 [&_select]:field-sizing-content [&_select]:h-6 [&_select]:border-transparent [&_select]:bg-transparent [&_select]:text-muted">
        <h3 className="mr-auto content-center whitespace-nowrap font-medium">{title}</h3>
        {aside}
      </div>
      <div className="relative grow">
        <div className={clsx("absolute inset-0", stale && "stale")}>{children}</div>
        {hint && (
          <p className="pointer-events-none absolute top-[38%] right-4 left-10 text-center text-muted text-xs">
            <span className="bg-plot px-1.5 py-0.5">{hint}</span>
          </p>
        )}
      </div>
    </section>
  );
}
