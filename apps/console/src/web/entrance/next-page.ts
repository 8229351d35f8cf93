/** The sign-in page, with the way back to the present one. */
export const signInUrlFrom = ({ pathname, search, hash }: Location) =>
  `/sign-in?next=${encodeURIComponent(pathname + search + hash)}`;

/** Where to go after signing in: back to the page that was asked for, and never to another site. */
export function nextUrlFrom({ origin, search, hash }: Pick<Location, "origin" | "search" | "hash">): string {
  const next = new URLSearchParams(search).get("next") ?? "";
  // A browser carries the fragment through the server's redirect.
  return origin + (next.startsWith("/") ? next : "/") + hash;
}
