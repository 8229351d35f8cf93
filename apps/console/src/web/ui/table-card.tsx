import type { ReactNode } from "react";

/** A table that scrolls sideways inside its card, also by keyboard, where the screen is too narrow for it. */
export function ScrollingTable({ label, children }: { label: string; children: ReactNode }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must be reachable by keyboard
    <section aria-label={label} tabIndex={0} className="card relative overflow-x-auto">
      <table className="data-table">{children}</table>
    </section>
  );
}

export function TableCard({ title, count, children }: { title: string; count: number; children: ReactNode }) {
  return (
    <div className="space-y-2 pt-1">
      <h2 className="font-semibold">
        {title} <span className="ml-1 font-normal text-muted">{count}</span>
      </h2>
      <ScrollingTable label={title}>{children}</ScrollingTable>
    </div>
  );
}
