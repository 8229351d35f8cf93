import { useSearchParams } from "next/navigation";
import type { Filters } from "../../server/catalog/filters.ts";
import type { Sort } from "../../server/catalog/list.ts";
import { parseListing } from "../../server/catalog/listing-url.ts";

export type { Filters };

export interface Order {
  sort: Sort;
  order: "asc" | "desc";
}

type Address = Filters & Partial<Order> & { page?: number };

/** A value of undefined takes its parameter out. */
export type Change = (change: Address) => void;

/** Any change but one of the page leads back to the first page. */
function go(change: Address, how: "pushState" | "replaceState" = "pushState"): void {
  const parameters = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries({ page: undefined, ...change })) {
    if (value === undefined || value === "") parameters.delete(name);
    else parameters.set(name, String(value));
  }
  const search = String(parameters);
  history[how](null, "", search ? `?${search}` : location.pathname);
}

/** What the list shows, kept in the address. The console checks the values, and says what is wrong with one. */
export function useListing() {
  const parameters = useSearchParams();
  const { sort = "started", order = "desc", page, ...filters } = parseListing(parameters) as Address;
  return {
    filters: filters as Filters,
    ordering: { sort, order },
    page: Math.max(1, Math.floor(Number(page)) || 1),
    search: String(parameters),
    change: (change: Address) => go(change),
    /** One step of the browser's history for a search, not one for each letter. */
    setQuery: (query: string) => go({ query }, filters.query ? "replaceState" : "pushState"),
    clear: () => history.pushState(null, "", location.pathname),
  };
}

export type Listing = ReturnType<typeof useListing>;
