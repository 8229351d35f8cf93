import { useEffect, useState, useSyncExternalStore } from "react";
import { type Place, parsePlace, placeQuery } from "./place.ts";

/** Safari refuses more than a hundred changes of the address in ten seconds. */
const ADDRESS_DELAY_MS = 200;

export const VIEWER_ID = "signals";

// The place is kept apart from the page's state, so that a drag renders the viewer and not ten thousand events.
const listeners = new Set<() => void>();
let place = parsePlace("");

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export const currentPlace = () => place;

export const usePlace = () => useSyncExternalStore(subscribe, currentPlace, currentPlace);

export function move(change: Partial<Place>): void {
  place = { ...place, ...change };
  for (const listener of listeners) listener();
}

/** From elsewhere on the page. */
export function showInViewer(change: Partial<Place>): void {
  move(change);
  document.getElementById(VIEWER_ID)?.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

export const linkToPlace = () => location.origin + location.pathname + placeQuery(place);

/** Takes the place from the address, and from then on keeps it there. False until it has. */
export function usePlaceInAddress(): boolean {
  const [isRead, setRead] = useState(false);
  useEffect(() => {
    const { pathname } = location;
    let timer: number | undefined;
    move(parsePlace(location.search));
    setRead(true);
    const unsubscribe = subscribe(() => {
      clearTimeout(timer);
      const write = () =>
        location.pathname === pathname && history.replaceState(history.state, "", linkToPlace());
      timer = window.setTimeout(write, ADDRESS_DELAY_MS);
    });
    return () => {
      unsubscribe();
      clearTimeout(timer);
    };
  }, []);
  return isRead;
}
