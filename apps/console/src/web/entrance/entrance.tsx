import type { ReactNode } from "react";
import { Logo } from "../shell/logo.tsx";
import { PageTitle } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/states.tsx";

/** The frame of the pages that a stranger may see. */
export function Entrance({
  title,
  heading,
  children,
}: {
  title: string;
  heading?: string;
  children: ReactNode;
}) {
  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col justify-center gap-5 p-4 pb-24">
      <PageTitle>{title}</PageTitle>
      <h1 className="flex items-center gap-2.5 font-semibold text-lg tracking-tight">
        <Logo /> {heading ?? title}
      </h1>
      {children}
    </main>
  );
}

interface EntranceFormProps {
  action: string;
  sending: { mutate(fields: Record<string, unknown>): void; isIdle: boolean; error: Error | null };
  children: ReactNode;
}

export function EntranceForm({ action, sending, children }: EntranceFormProps) {
  return (
    // POST, so that a form sent before the scripts have loaded puts no password into an address.
    <form
      method="post"
      className="card space-y-3 p-4"
      onSubmit={(event) => {
        event.preventDefault();
        sending.mutate(Object.fromEntries(new FormData(event.currentTarget)));
      }}
    >
      {children}
      {sending.error && <Notice level="fault">{sending.error.message}</Notice>}
      <Button type="submit" variant="primary" busy={!sending.isIdle && !sending.error} className="h-8 w-full">
        {action}
      </Button>
    </form>
  );
}
