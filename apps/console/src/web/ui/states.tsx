import { clsx } from "clsx";
import { Info, LoaderCircle, type LucideIcon, OctagonAlert, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button.tsx";

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  /** What it means, and the next step. */
  children?: ReactNode;
  action?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children, action }: EmptyStateProps) {
  return (
    <div className="m-auto flex w-full max-w-md flex-col items-center gap-1.5 px-4 py-12 text-center">
      <span className="mb-2 grid size-10 place-content-center rounded-lg border bg-panel text-muted">
        <Icon className="size-5!" strokeWidth={1.5} />
      </span>
      <h2 className="font-semibold text-[15px]">{title}</h2>
      <div className="wrap-anywhere w-full text-muted">{children}</div>
      {action && <div className="mt-3 flex gap-2">{action}</div>}
    </div>
  );
}

interface ErrorStateProps {
  title: string;
  error: { message: string };
  onRetry?(): unknown;
}

export function ErrorState({ title, error, onRetry }: ErrorStateProps) {
  const action = onRetry && <Button onClick={() => onRetry()}>Try again</Button>;
  return (
    <EmptyState icon={OctagonAlert} title={title} action={action}>
      <p role="alert">{error.message}</p>
    </EmptyState>
  );
}

export function LoadingState({ label }: { label: string }) {
  return (
    <p role="status" className="m-auto flex items-center justify-center gap-2 py-12 text-muted">
      <LoaderCircle className="animate-spin" />
      {label}
    </p>
  );
}

const NOTICES = {
  info: { icon: Info, look: "bg-raised text-muted" },
  warning: { icon: TriangleAlert, look: "bg-amber-400/15 text-warning" },
  fault: { icon: OctagonAlert, look: "bg-fault/10 text-fault" },
};

interface NoticeProps {
  level: keyof typeof NOTICES;
  className?: string;
  children: ReactNode;
}

/** A sentence or two in the flow of a page. */
export function Notice({ level, className = "rounded-md", children }: NoticeProps) {
  const { icon: Icon, look } = NOTICES[level];
  return (
    <div
      role={level === "fault" ? "alert" : undefined}
      className={clsx("flex gap-2 px-3 py-2 text-xs", look, className)}
    >
      <Icon className="mt-px" />
      <div className="wrap-anywhere min-w-0 grow">{children}</div>
    </div>
  );
}
