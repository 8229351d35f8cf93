import type { SessionSummary } from "@rigdeck/console";
import { formatBytes, formatCount, formatDuration } from "@rigdeck/protocol";
import { printJson, printTable } from "../terminal/output.ts";
import { type Api, withConsole } from "./api.ts";
import { rigName } from "./results.ts";

const PAGE = 1000;

interface Options {
  limit: number;
  rig?: string;
  json?: boolean;
}

async function fetchSessions(api: Api, query: string, { limit, rig: name }: Options) {
  const rig = name === undefined ? undefined : rigName(name);
  const sessions: SessionSummary[] = [];
  let cursor: string | null = null;
  do {
    const wanted = Math.min(PAGE, limit - sessions.length);
    const page = await api.sessions.list.query({ query, rig, limit: wanted, cursor });
    sessions.push(...page.sessions);
    cursor = page.nextCursor as string | null;
  } while (cursor && sessions.length < limit);
  return { sessions, hasMore: cursor !== null };
}

function rowOf(session: SessionSummary): string[] {
  const { status, gapCount } = session;
  return [
    // As the rig's own clock read, like the names of its files.
    session.startedAt?.slice(0, 19).replace("T", " ") ?? "unknown",
    session.emulated ? `${session.rig} (emulated)` : (session.rig ?? "-"),
    gapCount > 0 ? `${status}, ${formatCount(gapCount, "gap")}` : status,
    formatDuration(session.samples / session.sampleRateHz),
    formatBytes(session.bytes),
    session.subject,
    session.path,
  ];
}

export async function listSessions(query: string, options: Options): Promise<void> {
  const { sessions, hasMore } = await withConsole((api) => fetchSessions(api, query, options));
  if (options.json) printJson(sessions);
  else if (sessions.length > 0) {
    printTable([["STARTED", "RIG", "STATUS", "LENGTH", "SIZE", "SUBJECT", "PATH"], ...sessions.map(rowOf)]);
  } else console.log(query || options.rig ? "No session matches." : "Nothing has been recorded yet.");
  if (hasMore) console.error(`These are the newest ${sessions.length}: see more with --limit.`);
}
