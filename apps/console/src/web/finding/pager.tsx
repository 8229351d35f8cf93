import { ChevronLeft, ChevronRight } from "lucide-react";
import { Button } from "../ui/button.tsx";
import type { Listing } from "./use-listing.ts";

export const PAGE_SIZE = 50;

export function Pager({ listing: { page, change }, count }: { listing: Listing; count: number }) {
  const pages = Math.ceil(count / PAGE_SIZE);
  if (pages <= 1) return null;
  function turnTo(next: number) {
    change({ page: next > 1 ? next : undefined });
    document.querySelector("main")?.scrollTo(0, 0);
  }
  return (
    <nav aria-label="Pages of the list" className="flex items-center justify-center gap-3">
      <Button
        icon={ChevronLeft}
        disabledReason={page === 1 ? "This is the first page." : undefined}
        onClick={() => turnTo(page - 1)}
      >
        Previous
      </Button>
      <span className="text-muted tabular-nums">
        Page {page.toLocaleString("en-US")} of {pages.toLocaleString("en-US")}
      </span>
      <Button
        disabledReason={page >= pages ? "This is the last page." : undefined}
        onClick={() => turnTo(page + 1)}
      >
        Next
        <ChevronRight />
      </Button>
    </nav>
  );
}
