import { formatCount } from "@rigdeck/protocol";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { clsx } from "clsx";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { type KeyboardEvent, useEffect, useRef, useState } from "react";
import { trpc } from "../api/trpc.ts";
import { IconButton } from "../ui/button.tsx";
import { DAY_MS, dayAt, formatDay, formatHours, formatMonth } from "./days.ts";
import type { Change, Filters } from "./use-listing.ts";

const SHADES = ["bg-raised", "bg-accent/30", "bg-accent/50", "bg-accent/75", "bg-accent"];
const DAYS_OF_ARROW: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, ArrowLeft: -7, ArrowRight: 7 };
const WEEKDAYS = { 2: "Mon", 4: "Wed", 6: "Fri" };

/** Each day with its place: weeks run across and begin on Monday. The first row and column hold the names. */
function daysOf(year: number) {
  const firstMs = Date.UTC(year, 0, 1);
  const lead = (new Date(firstMs).getUTCDay() + 6) % 7;
  return Array.from({ length: (Date.UTC(year + 1, 0, 1) - firstMs) / DAY_MS }, (_, index) => ({
    day: dayAt(firstMs + index * DAY_MS),
    gridRow: 2 + ((lead + index) % 7),
    gridColumn: 2 + Math.floor((lead + index) / 7),
  }));
}

function moveFocus(event: KeyboardEvent<HTMLElement>, day: string): void {
  const step = DAYS_OF_ARROW[event.key];
  if (!step) return;
  event.preventDefault();
  const next = dayAt(Date.parse(day) + step * DAY_MS);
  event.currentTarget.parentElement?.querySelector<HTMLElement>(`[data-day="${next}"]`)?.focus();
}

/** A phone shows a third of the year. Only sideways, so that the page stays where it is. */
function reveal(scroller: HTMLElement, day?: string): void {
  const cell = scroller.querySelector(`[data-day="${day}"]`)?.getBoundingClientRect();
  const { left, width } = scroller.getBoundingClientRect();
  if (cell) scroller.scrollLeft += cell.left - left - width / 2;
}

interface YearProps extends Pick<Filters, "from" | "to"> {
  year: number;
  seconds: Record<string, number>;
  onChoose(from?: string, to?: string): void;
}

function Year({ year, seconds, from, to, onChoose }: YearProps) {
  const days = daysOf(year);
  const most = Math.max(1e-3, ...Object.values(seconds));
  const tabStop = (days.find(({ day }) => day === from) ?? days.find(({ day }) => seconds[day]) ?? days[0]!)
    .day;
  const toggle = (first: string, last: string) =>
    first === from && last === to ? onChoose() : onChoose(first, last);
  return (
    <div className="grid min-w-220 grid-cols-[auto_repeat(54,1fr)] gap-0.75 p-1 text-2xs text-muted">
      {Object.entries(WEEKDAYS).map(([gridRow, name]) => (
        <span
          key={name}
          aria-hidden
          style={{ gridRow }}
          className="col-start-1 self-center pr-1 leading-none"
        >
          {name}
        </span>
      ))}
      {days
        .filter(({ day }) => day.endsWith("-01"))
        .map(({ day, gridColumn }, month) => (
          <button
            key={day}
            type="button"
            style={{ gridArea: `1 / ${gridColumn} / auto / span 3` }}
            onClick={() => toggle(day, dayAt(Date.UTC(year, month + 1, 0)))}
            className="justify-self-start rounded-sm hover:text-ink hover:underline"
          >
            {formatMonth(Date.parse(day))}
          </button>
        ))}
      {days.map(({ day, ...place }) => {
        const label = `${formatDay(day)}: ${seconds[day] ? formatHours(seconds[day]) : "nothing"}`;
        const chosen = Boolean(from ?? to) && day >= (from ?? day) && day <= (to ?? day);
        return (
          <button
            key={day}
            type="button"
            data-day={day}
            aria-label={label}
            title={label}
            aria-pressed={chosen}
            tabIndex={day === tabStop ? 0 : -1}
            style={place}
            onKeyDown={(event) => moveFocus(event, day)}
            onClick={({ shiftKey }) =>
              shiftKey && from ? onChoose(...[from, day].sort()) : toggle(day, day)
            }
            className={clsx(
              "aspect-square rounded-[3px] ring-ink/60 ring-inset hover:ring-1 aria-pressed:ring-1",
              SHADES[Math.ceil(((SHADES.length - 1) * (seconds[day] ?? 0)) / most)],
            )}
          />
        );
      })}
    </div>
  );
}

interface CalendarProps {
  filters: Filters;
  change: Change;
  /** Shown whenever it changes, and until the person turns to another. */
  suggestedYear: number;
}

/** The hours recorded on each day of a year, by what the other filters leave. It also chooses the dates. */
export function Calendar({ filters: { from, to, ...others }, change, suggestedYear }: CalendarProps) {
  const [year, setYear] = useState(suggestedYear);
  useEffect(() => setYear(suggestedYear), [suggestedYear]);
  const options = { placeholderData: keepPreviousData, refetchInterval: 15_000 };
  const { data = {}, error } = useQuery(trpc.sessions.calendar.queryOptions({ ...others, year }, options));
  const amounts = Object.values(data);
  const scroller = useRef<HTMLDivElement>(null);
  const lastDay = Object.keys(data).sort().at(-1);
  useEffect(() => reveal(scroller.current!, lastDay), [lastDay]);
  return (
    <section aria-label="Calendar" className="card flex items-center gap-x-6 gap-y-1 p-3 max-lg:flex-wrap">
      <div className="flex shrink-0 items-center gap-x-3 gap-y-1 lg:w-36 lg:flex-col">
        <div className="flex items-center gap-1">
          <IconButton
            icon={ChevronLeft}
            label="Year before"
            onClick={() => setYear(Math.max(1970, year - 1))}
          />
          <h2 className="font-semibold text-[15px] tabular-nums">{year}</h2>
          <IconButton icon={ChevronRight} label="Year after" onClick={() => setYear(year + 1)} />
        </div>
        <p className="text-center text-muted text-xs">
          {error ? "The hours did not load" : summaryOf(amounts)}
        </p>
        {amounts.length > 0 && (
          <p
            aria-hidden
            className="flex items-center gap-0.5 whitespace-nowrap text-2xs text-muted max-sm:hidden"
          >
            {SHADES.slice(1).map((shade) => (
              <span key={shade} className={clsx("size-2.5 rounded-xs", shade)} />
            ))}
            <span className="ml-1">to {formatHours(Math.max(...amounts))}</span>
          </p>
        )}
      </div>
      <div ref={scroller} className="mx-auto w-full min-w-0 max-w-264 overflow-x-auto">
        <Year {...{ year, from, to }} seconds={data} onChoose={(from, to) => change({ from, to })} />
      </div>
    </section>
  );
}

function summaryOf(secondsOfDays: number[]): string {
  if (secondsOfDays.length === 0) return "Nothing recorded";
  const total = secondsOfDays.reduce((sum, seconds) => sum + seconds);
  return `${formatHours(total)} on ${formatCount(secondsOfDays.length, "day")}`;
}
