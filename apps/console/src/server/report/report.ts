import { formatCount } from "@rigdeck/protocol";
import type { Alert, Alerts } from "../alerts/alerts.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Span } from "../schedules/rule.ts";
import { type Entry, type EntrySources, entriesIn } from "./entries.ts";

const MAX_RIGS_NAMED = 3;

export interface RigReport {
  rig: string;
  emulated: boolean;
  plannedSeconds: number;
  /** Of what was planned to record throughout. */
  recordedSeconds: number;
  entries: Entry[];
}

export interface Report extends Span {
  timeZone: string;
  /** `bad`: samples are missing, or may be. `doubtful`: none are, but something needs a look. */
  verdict: "good" | "doubtful" | "bad" | "empty";
  /** The whole report in one line. */
  headline: string;
  /** Those that had anything to do, the troubled ones first. */
  rigs: RigReport[];
  openAlerts: Alert[];
}

export interface ReportSources extends EntrySources {
  fleet: Pick<Fleet, "all" | "find">;
  alerts: Pick<Alerts, "open">;
  timeZone(): string;
}

/** From the worst down. An entry counts once, under the first that fits. */
const LOSSES: [words: string, fits: (entry: Entry) => boolean][] = [
  ["missed", ({ outcome }) => outcome === "missed"],
  ["failed", ({ outcome }) => outcome === "failed"],
  ["waiting for the board", ({ outcome }) => outcome === "stalled"],
  ["not heard from", ({ outcome }) => outcome === "unreported"],
  ["with gaps", ({ gaps }) => gaps > 0],
  ["started late", ({ late }) => late],
  ["interrupted", ({ outcome }) => outcome === "interrupted"],
];

const lossOf = (entry: Entry) => LOSSES.find(([, fits]) => fits(entry))?.[0];
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const listed = (parts: string[]) => new Intl.ListFormat("en-GB").format(parts);

function onRigs(entries: Entry[]): string {
  const rigs = [...new Set(entries.map(({ rig }) => rig))];
  return `on ${rigs.length > MAX_RIGS_NAMED ? formatCount(rigs.length, "rig") : listed(rigs)}`;
}

function judge(entries: Entry[], openAlerts: Alert[]): Pick<Report, "verdict" | "headline"> {
  const due = entries.filter(({ outcome }) => outcome !== "skipped");
  const all = formatCount(due.length, "session");
  const lost = due.filter(lossOf);
  if (lost.length > 0) {
    const kinds = LOSSES.flatMap(([words]) => {
      const count = lost.filter((entry) => lossOf(entry) === words).length;
      return count > 0 ? [`${count} ${words}`] : [];
    });
    return { verdict: "bad", headline: `Trouble ${onRigs(lost)}: of ${all}, ${listed(kinds)}` };
  }

  const running = due.filter(({ outcome }) => outcome === "recording").length;
  const done = due.length - running;
  const account = listed([
    ...(done > 0 ? [`${formatCount(done, "session")} recorded in full`] : []),
    ...(running > 0 ? [`${done > 0 ? running : formatCount(running, "session")} still going`] : []),
  ]);
  const remarked = due.filter(({ remarks }) => remarks.length > 0);
  const unseen = openAlerts.filter(({ acknowledgedUtcMs }) => acknowledgedUtcMs === null).length;
  const doubts = listed([
    ...(remarked.length > 0 ? [`there were warnings ${onRigs(remarked)}`] : []),
    ...(unseen > 0 ? [`${formatCount(unseen, "alert")} ${unseen === 1 ? "is" : "are"} open`] : []),
  ]);
  const nothing = `Nothing was ${entries.length > 0 ? "due" : "planned"} or recorded`;
  if (doubts) return { verdict: "doubtful", headline: `${account || nothing}, but ${doubts}` };
  return account
    ? { verdict: "good", headline: `All is well: ${account}` }
    : { verdict: "empty", headline: nothing };
}

/** Planned against recorded, for all that overlaps a span that ends now. */
export function buildReport(sources: ReportSources, span: Span): Report {
  const all = entriesIn(sources, span);
  const openAlerts = sources.alerts.open();
  const rigs = sources.fleet.all().flatMap(({ name: rig, status }): RigReport[] => {
    const entries = all.filter((entry) => entry.rig === rig);
    const due = entries.filter(({ plannedSeconds }) => plannedSeconds > 0);
    const totals = {
      plannedSeconds: sum(due.map(({ plannedSeconds }) => plannedSeconds)),
      recordedSeconds: sum(due.map(({ recordedSeconds }) => recordedSeconds)),
    };
    return entries.length > 0 ? [{ rig, emulated: status?.emulated ?? false, ...totals, entries }] : [];
  });
  const trouble = ({ entries }: RigReport) =>
    entries.some(lossOf) ? 2 : Number(entries.some(({ remarks }) => remarks.length > 0));
  rigs.sort((a, b) => trouble(b) - trouble(a));
  return { ...span, timeZone: sources.timeZone(), ...judge(all, openAlerts), rigs, openAlerts };
}
