"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { Ban, ScrollText } from "lucide-react";
import { useState } from "react";
import type { AuditEntry } from "../../server/audit/audit.ts";
import { trpc } from "../api/trpc.ts";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { formatMoment } from "../ui/moment.ts";
import { SearchField } from "../ui/search-field.tsx";
import { EmptyState } from "../ui/states.tsx";
import { Loaded } from "./loaded.tsx";

export function AuditPage() {
  const [query, setQuery] = useState("");
  const log = useInfiniteQuery(
    trpc.audit.list.infiniteQueryOptions(
      { query },
      { getNextPageParam: (page) => page.nextCursor, placeholderData: keepPreviousData },
    ),
  );
  const search = (
    <SearchField label="Search the log" value={query} onChange={setQuery} className="w-full sm:w-72" />
  );
  return (
    <Page title="Audit log" actions={search}>
      <Loaded what="audit log" query={log}>
        {({ pages }) =>
          pages[0]?.entries.length ? (
            <ol className="card divide-y">
              {pages.flatMap(({ entries }) =>
                entries.map((entry) => <EntryRow key={entry.id} entry={entry} />),
              )}
            </ol>
          ) : (
            <EmptyState
              icon={ScrollText}
              title={query ? "No entry holds all of these words" : "Nothing has happened yet"}
            >
              Every change, start, stop, deletion and sign-in is listed here, with who did it.
            </EmptyState>
          )
        }
      </Loaded>
      {log.hasNextPage && (
        <Button busy={log.isFetchingNextPage} onClick={() => log.fetchNextPage()} className="self-center">
          Show older
        </Button>
      )}
    </Page>
  );
}

function EntryRow({
  entry: { utcMs, name, email, address, action, detail, refusal },
}: {
  entry: AuditEntry;
}) {
  return (
    <li className="wrap-anywhere grid items-baseline gap-x-4 gap-y-0.5 px-4 py-2 md:grid-cols-[10rem_16rem_1fr]">
      <p className="text-muted text-xs">{formatMoment(utcMs)}</p>
      <p>
        {name ?? <span className="text-muted">Not signed in</span>}
        <span className="text-muted text-xs max-md:ml-2 md:block">
          {[email, address].filter(Boolean).join(" · ")}
        </span>
      </p>
      <div>
        <p>
          <code className="mr-2 font-medium text-xs">{action}</code>{" "}
          <span className="text-muted text-xs">{detail}</span>
        </p>
        {refusal && (
          <p className="flex gap-1.5 text-warning text-xs">
            <Ban className="mt-0.5 size-3!" />
            <span>
              <span className="sr-only">Refused: </span>
              {refusal}
            </span>
          </p>
        )}
      </div>
    </li>
  );
}
