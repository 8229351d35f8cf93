import { newId } from "@rigdeck/protocol";
import { MAIL_COLOURS } from "../alerts/delivery/email.ts";
import { escapeMarkup } from "../alerts/delivery/formats.ts";
import { dayAndClockInZone } from "../alerts/lab-time.ts";
import type { Note } from "../alerts/note.ts";
import type { Report } from "./report.ts";
import { isWorthALine, lengthOf, nameOf, OUTCOME_WORDS, timesOf, totalsOf } from "./words.ts";

/** For each part; the pages have the rest. */
const MAX_LINES = 30;
const LEVELS = { good: "info", empty: "info", doubtful: "warning", bad: "fault" } as const;

interface Part {
  heading: string;
  aside: string;
  lines: { lead: string; rest: string }[];
}

function partsOf({ rigs, openAlerts, timeZone }: Report): Part[] {
  const ofRigs = rigs.map((rig) => ({
    heading: rig.emulated ? `${rig.rig} (emulated)` : rig.rig,
    aside: totalsOf(rig),
    lines: rig.entries.filter(isWorthALine).map((entry) => ({
      lead: `${OUTCOME_WORDS[entry.outcome]}:`,
      rest: [
        `${nameOf(entry)}, ${timesOf(entry, timeZone)}, ${lengthOf(entry.recordedSeconds)} recorded.`,
        ...entry.remarks,
      ].join(" "),
    })),
  }));
  const lines = openAlerts.map(({ title, message, acknowledgedBy }) => ({
    lead: `${title}.`,
    rest: acknowledgedBy ? `${message} Acknowledged by ${acknowledgedBy}.` : message,
  }));
  const ofAlerts = { heading: "Open alerts", aside: String(lines.length || "none"), lines };
  return [...ofRigs, ofAlerts].map(({ lines, ...part }) => {
    const more = { lead: `${lines.length - MAX_LINES} more`, rest: "are in the console." };
    return { ...part, lines: lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES), more] : lines };
  });
}

const asText = ({ heading, aside, lines }: Part) =>
  [`${heading}: ${aside}`, ...lines.map(({ lead, rest }) => `  - ${lead} ${rest}`)].join("\n");

function asHtml({ heading, aside, lines }: Part): string {
  const items = lines.map(
    ({ lead, rest }) =>
      `<p style="margin:6px 0 0 14px;font-size:14px"><b>${escapeMarkup(lead)}</b> ${escapeMarkup(rest)}</p>`,
  );
  const head = `<b>${escapeMarkup(heading)}</b> <span style="color:${MAIL_COLOURS.muted}">· ${escapeMarkup(aside)}</span>`;
  return `<div style="border-top:1px solid #dfe2e7;padding:10px 0">${head}${items.join("")}</div>`;
}

/** The report as an email, with its verdict as the subject. */
export function reportNote(report: Report): Note {
  const { startUtcMs, endUtcMs, timeZone } = report;
  const span = `Morning report for ${dayAndClockInZone(startUtcMs, timeZone)} to ${dayAndClockInZone(endUtcMs, timeZone)}`;
  const parts = partsOf(report);
  return {
    id: newId(),
    type: "report",
    level: LEVELS[report.verdict],
    title: report.headline,
    text: [span, ...parts.map(asText)].join("\n\n"),
    html: `<p style="margin:0 0 12px;color:${MAIL_COLOURS.muted}">${span}</p>${parts.map(asHtml).join("")}`,
    path: "/",
    atUtcMs: endUtcMs,
  };
}
