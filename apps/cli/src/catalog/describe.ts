import type { Description, VerdictValue } from "@rigdeck/protocol";
import { withConsole } from "../client/api.ts";
import { printJson, printTable } from "../terminal/output.ts";

interface Options {
  subject?: string;
  project?: string;
  experimenter?: string;
  notes?: string;
  addNote?: string;
  tag?: string[];
  untag?: string[];
  verdict?: VerdictValue | "none";
  json?: boolean;
}

function rowsOf({
  sessionId,
  subject,
  project,
  experimenter,
  tags,
  notes,
  verdict,
}: Description): string[][] {
  const [firstLine = "", ...moreLines] = notes.split(/\r?\n/);
  return [
    ["Session", sessionId],
    ["Subject", subject?.name ?? ""],
    ["Project", project],
    ["Experimenter", experimenter],
    ["Tags", tags.join(", ")],
    ["Verdict", verdict ? `${verdict.value} (${verdict.by}, ${verdict.at.slice(0, 10)})` : ""],
    ["Notes", firstLine],
    ...moreLines.map((line) => ["", line]),
  ];
}

export async function describe(
  ids: string[],
  { json, tag, untag, verdict, ...texts }: Options,
): Promise<void> {
  const change = { ...texts, addTags: tag, removeTags: untag, verdict: verdict === "none" ? null : verdict };
  const descriptions = await withConsole(async (api) => {
    if (Object.values(change).some((value) => value !== undefined))
      await api.sessions.describe.mutate({ ids, change });
    const all: Description[] = [];
    for (const id of ids) all.push(await api.sessions.description.query({ id }));
    return all;
  });
  if (json) printJson(descriptions);
  else printTable(descriptions.flatMap((description) => [[], ...rowsOf(description)]).slice(1));
}
