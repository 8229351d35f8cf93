"use client";

import { SearchX } from "lucide-react";
import Link from "next/link";
import { EmptyState } from "../ui/states.tsx";

export function NotFoundPage() {
  return (
    <main className="flex min-h-dvh">
      <title>Not found · Rigdeck</title>
      <h1 className="sr-only">Not found</h1>
      <EmptyState icon={SearchX} title="There is no page at this address">
        Check the address, or go to{" "}
        <Link href="/" className="link text-ink">
          all rigs
        </Link>
        .
      </EmptyState>
    </main>
  );
}
