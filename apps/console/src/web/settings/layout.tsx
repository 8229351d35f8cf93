import type { ReactNode } from "react";

interface SectionProps {
  title: string;
  action?: ReactNode;
  children: ReactNode;
}

export function Section({ title, action, children }: SectionProps) {
  return (
    <section className="space-y-1.5 border-b px-3.5 pt-2 pb-3.5 last:border-b-0">
      <div className="flex h-8 items-center justify-between gap-2">
        <h2 className="font-semibold">{title}</h2>
        {action}
      </div>
      {children}
    </section>
  );
}

export function Row({ label, aside, children }: { label: string; aside?: ReactNode; children: ReactNode }) {
  return (
    <div className="flex min-h-7 items-center gap-2">
      <span className="grow text-muted">{label}</span>
      {aside && <span className="whitespace-nowrap text-muted text-xs tabular-nums">{aside}</span>}
      {children}
    </div>
  );
}

export function Hint({ children }: { children: ReactNode }) {
  return <p className="pt-0.5 text-muted text-xs">{children}</p>;
}
