// Shared with the pages, so it imports nothing of the server's.

export const SESSIONS_CSV_PATH = "/api/sessions.csv";

const NUMBERS = new Set(["minSeconds", "maxSeconds", "minChannels", "maxChannels"]);

/** The parameters of an address as a list's request, yet to be checked. Empty ones do not count. */
export function parseListing(parameters: Iterable<[string, string]>): Record<string, string | number> {
  const given = [...parameters].filter(([, text]) => text !== "");
  return Object.fromEntries(given.map(([name, text]) => [name, NUMBERS.has(name) ? Number(text) : text]));
}
