"use client";

import { Lock } from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { useMe } from "../api/access.ts";
import { Page } from "../shell/page.tsx";
import { EmptyState } from "../ui/states.tsx";

interface AdminFrameProps {
  sections: { href: string; label: string }[];
  children: ReactNode;
}

/** The row of sections above an admin's page, which brings its own `Page`. Other roles see neither. */
export function AdminFrame({ sections, children }: AdminFrameProps) {
  const path = usePathname();
  const role = useMe().data?.role;
  if (role !== "admin") {
    return (
      <Page title="Admin">
        <EmptyState icon={Lock} title="This is for admins">
          You have the {role} role. An admin of your lab can change that.
        </EmptyState>
      </Page>
    );
  }
  return (
    <>
      <nav aria-label="Admin" className="shrink-0 border-b">
        <div className="mx-auto flex h-10 max-w-384 overflow-x-auto px-1 sm:px-4">
          {sections.map(({ href, label }) => (
            <Link
              key={href}
              href={href}
              aria-current={href === path ? "page" : undefined}
              className="relative flex items-center whitespace-nowrap px-2 font-medium text-muted -outline-offset-4 after:absolute after:inset-x-2 after:bottom-0 after:h-0.5 hover:text-ink aria-[current]:text-ink aria-[current]:after:bg-ink"
            >
              {label}
            </Link>
          ))}
        </div>
      </nav>
      {children}
    </>
  );
}
