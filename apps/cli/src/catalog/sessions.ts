import type { SessionSummary } from "@rigdeck/console";
import { formatCount, formatDuration, parseDuration } from "@rigdeck/protocol";
import { type Api, withConsole } from "../client/api.ts";
import { rigName } from "../client/results.ts";
import { printJson, printTable } from "../terminal/output.ts";

const PAGE = 1000;

type Listing = Extract<Parameters<Api["sessions"]["list"]["query"]>[0], object>;

interface Options extends Listing {
  limit: number;
  minLength?: string;
  maxLength?: string;
  ascending?: boolean;
  json?: boolean;
}

async function fetchSessions(api: Api, listing: Listing, limit: number) {
  const sessions: SessionSummary[] = [];
  let cursor: string | null = null;
  do {
    const wanted = Math.min(PAGE, limit - sessions.length);
    const page = await api.sessions.list.query({ ...listing, limit: wanted, cursor });
    sessions.push(...page.sessions);
    cursor = page.nextCursor as string | null;
  } while (cursor && sessions.length < limit);
  return { sessions, hasMore: cursor !== null };
}

function rowOf(session: SessionSummary): string[] {
  const { status, gapCount } = session;
  return [
    session.id,
    // As the rig's own clock read, like the names of its files.
    session.startedAt?.slice(0, 19).replace("T", " ") ?? "unknown",
    session.emulated ? `${session.rig} (emulated)` : (session.rig ?? "-"),
    gapCount > 0 ? `${status}, ${formatCount(gapCount, "gap")}` : status,
    session.layout === "header-only" ? "header only" : formatDuration(session.samples / session.sampleRateHz),
    session.subject,
    session.path,
  ];
}

export async function listSessions(query: string, options: Options): Promise<void> {
  const { limit, json, rig, minLength, maxLength, ascending, ...filters } = options;
  const listing: Listing = {
    ...filters,
    query,
    rig: rig === undefined ? undefined : rigName(rig),
    minSeconds: minLength === undefined ? undefined : parseDuration(minLength),
    maxSeconds: maxLength === undefined ? undefined : parseDuration(maxLength),
    order: ascending ? "asc" : undefined,
  };
  const { sessions, hasMore } = await withConsole((api) => fetchSessions(api, listing, limit));
  if (json) printJson(sessions);
  else if (sessions.length > 0) {
    printTable([["ID", "STARTED", "RIG", "STATUS", "LENGTH", "SUBJECT", "PATH"], ...sessions.map(rowOf)]);
  } else
    console.log(
      Object.values(listing).some(Boolean) ? "No session matches." : "Nothing has been recorded yet.",
    );
  if (hasMore)
    console.error(
      `These are the ${listing.sort || ascending ? "first" : "newest"} ${sessions.length}: see more with --limit.`,
    );
}
