"use client";

import { formatBytes, formatCount } from "@rigdeck/protocol";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { CalendarDays, Download, FolderOpen, SearchX } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { SESSIONS_CSV_PATH } from "../../server/catalog/listing-url.ts";
import { refusalOf, trpc } from "../api/trpc.ts";
import { Calendar } from "../finding/calendar.tsx";
import { formatHours } from "../finding/days.ts";
import { FilterBar } from "../finding/filter-bar.tsx";
import { PAGE_SIZE, Pager } from "../finding/pager.tsx";
import { SelectionBar } from "../finding/selection-bar.tsx";
import { SessionTable } from "../finding/session-table.tsx";
import { type Listing, useListing } from "../finding/use-listing.ts";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { useStoredChoice } from "../ui/stored-choice.ts";
import { useTicks } from "../ui/ticks.ts";

const LIVE = { placeholderData: keepPreviousData, refetchInterval: 3000 };

/** The first is the default: on a phone, the calendar would push the list off the screen. */
const calendarChoices = () => (innerWidth < 640 ? ["hidden", "shown"] : ["shown", "hidden"]);

function NoSessions({ listing }: { listing: Listing }) {
  const showAll = <Button onClick={listing.clear}>Show all sessions</Button>;
  if (listing.page > 1) {
    const toFirst = <Button onClick={() => listing.change({})}>Go to the first page</Button>;
    return <EmptyState icon={SearchX} title="The list ends before this page" action={toFirst} />;
  }
  if (Object.keys(listing.filters).length > 0) {
    return (
      <EmptyState icon={SearchX} title="No session matches" action={showAll}>
        Every word must occur in a session's name, path, subject, project, tags, notes or markers.
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={FolderOpen} title="Nothing has been recorded yet">
      Open{" "}
      <Link href="/" className="link text-ink">
        a rig
      </Link>{" "}
      and press Record, or have an admin{" "}
      <Link href="/admin/folders" prefetch={false} className="link text-ink">
        index a folder
      </Link>{" "}
      of earlier Intan files.
    </EmptyState>
  );
}

function Results({ listing, count }: { listing: Listing; count: number }) {
  const { filters, ordering, page } = listing;
  const request = {
    ...filters,
    ...ordering,
    limit: PAGE_SIZE,
    offset: (page - 1) * PAGE_SIZE,
    thumbnails: true,
  };
  const { data, error, refetch } = useQuery(trpc.sessions.list.queryOptions(request, LIVE));

  // A selection lasts from page to page, but no edit may reach a row that another filter has hidden.
  const ticks = useTicks<string>();
  const [tickedUnder, setTickedUnder] = useState(JSON.stringify(filters));
  if (tickedUnder !== JSON.stringify(filters)) {
    setTickedUnder(JSON.stringify(filters));
    ticks.clear();
  }

  if (error && refusalOf(error) === "bad-value") {
    const showAll = <Button onClick={listing.clear}>Show all sessions</Button>;
    return (
      <EmptyState icon={SearchX} title="This address holds a wrong filter" action={showAll}>
        <p role="alert">{error.message}</p>
      </EmptyState>
    );
  }
  if (!data && error) return <ErrorState title="The sessions did not load" error={error} onRetry={refetch} />;
  if (!data) return <LoadingState label="Loading the sessions…" />;
  if (data.sessions.length === 0) return <NoSessions listing={listing} />;
  return (
    <>
      <div className={error ? "stale" : undefined}>
        <SessionTable sessions={data.sessions} listing={listing} ticks={ticks} />
      </div>
      <Pager listing={listing} count={count} />
      {ticks.all.length > 0 && <SelectionBar ticks={ticks} filters={filters} count={count} />}
    </>
  );
}

export function SessionsPage() {
  const listing = useListing();
  const { filters } = listing;
  const totals = useQuery(trpc.sessions.totals.queryOptions(filters, LIVE)).data;
  const [calendar, setCalendar] = useStoredChoice("sessions-calendar", calendarChoices());
  const lastDay = filters.to ?? filters.from ?? totals?.lastWallMs;
  const year = new Date(lastDay ?? Date.now()).getUTCFullYear();
  const labIsEmpty = totals?.count === 0 && listing.search === "";
  return (
    <Page
      title="Sessions"
      summary={
        totals?.count ? (
          <output>
            {formatCount(totals.count, "session")} · {formatHours(totals.seconds)} ·{" "}
            {formatBytes(totals.bytes)}
          </output>
        ) : undefined
      }
      actions={
        !labIsEmpty && (
          <div className="flex gap-1.5">
            <Button
              icon={CalendarDays}
              aria-pressed={calendar === "shown"}
              onClick={() => setCalendar(calendar === "shown" ? "hidden" : "shown")}
            >
              Calendar
            </Button>
            <Button
              icon={Download}
              tooltip="All pages of this list, for a spreadsheet"
              disabledReason={totals?.count ? undefined : "The list is empty."}
              onClick={() => location.assign(`${SESSIONS_CSV_PATH}?${listing.search}`)}
            >
              CSV
            </Button>
          </div>
        )
      }
    >
      {!labIsEmpty && <FilterBar listing={listing} />}
      {calendar === "shown" && totals && !labIsEmpty && (
        <Calendar filters={filters} change={listing.change} suggestedYear={year} />
      )}
      <Results listing={listing} count={totals?.count ?? 0} />
    </Page>
  );
}
