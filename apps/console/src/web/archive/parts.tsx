import type { ReactNode } from "react";
import { queryClient, trpc } from "../api/trpc.ts";

export const reloadArchive = () => queryClient.invalidateQueries(trpc.archive.pathFilter());

export function Card({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children: ReactNode;
}) {
  return (
    <section aria-label={title} className="card min-w-0 space-y-3 p-4">
      <div className="flex min-h-7 flex-wrap items-center gap-2">
        <h2 className="grow font-semibold">{title}</h2>
        {action}
      </div>
      {children}
    </section>
  );
}

/** A setting with a sentence on what it does. */
export function Rule({ name, hint, children }: { name: string; hint: string; children: ReactNode }) {
  return (
    <div className="flex items-start gap-4">
      <div className="min-w-0 grow">
        <p className="font-medium">{name}</p>
        <p className="text-muted text-xs">{hint}</p>
      </div>
      {children}
    </div>
  );
}
