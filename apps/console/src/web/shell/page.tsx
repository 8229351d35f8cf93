import { usePathname } from "next/navigation";
import type { ReactNode } from "react";

export function PageTitle({ children }: { children: string }) {
  return <title>{`${children} · Rigdeck`}</title>;
}

interface PageProps {
  title: string;
  /** Beside the title: a count or a state. */
  summary?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** The frame of every page that scrolls. */
export function Page({ title, summary, actions, children }: PageProps) {
  return (
    <div className="mx-auto flex w-full max-w-384 grow flex-col gap-4 p-3 sm:px-6 sm:py-5">
      <PageTitle>{title}</PageTitle>
      <div className="flex min-h-7 flex-wrap items-center gap-x-3 gap-y-2">
        <h1 className="wrap-anywhere font-semibold text-lg tracking-tight">{title}</h1>
        <div className="flex grow flex-wrap items-center gap-2 text-muted">{summary}</div>
        {actions}
      </div>
      {children}
    </div>
  );
}

/** The name or id that ends the address. One exported file serves them all, so `useParams` cannot tell. */
export const useLastSegment = () => usePathname().split("/").findLast(Boolean) ?? "";
