import type { Alert } from "@rigdeck/console";
import { formatCount, formatDuration, isoWithOffset, parseDuration, RigdeckError } from "@rigdeck/protocol";
import { printable, printJson, printTable } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";
import { withConsole } from "./api.ts";

const alertId = wholeNumber("An alert's id", 1, 1_000_000_000);
const moment = (utcMs: number) => isoWithOffset(utcMs).slice(0, 16).replace("T", " ");

function stateOf({ clearNote, acknowledgedBy, snoozedBy, snoozedUntilUtcMs }: Alert): string {
  if (clearNote !== null) return "cleared";
  if (acknowledgedBy !== null) return `acknowledged by ${acknowledgedBy}`;
  const until = snoozedUntilUtcMs ?? 0;
  return until > Date.now() ? `snoozed by ${snoozedBy} until ${moment(until)}` : "new";
}

function rowOf(alert: Alert): string[] {
  const { id, raisedUtcMs, level, title, count, message } = alert;
  const times = count > 1 ? ` (${formatCount(count, "time")})` : "";
  return [String(id), moment(raisedUtcMs), level, stateOf(alert), `${title}${times}. ${message}`];
}

export async function listAlerts({
  history,
  limit,
  json,
}: {
  history?: boolean;
  limit: number;
  json?: boolean;
}) {
  const alerts = await withConsole(async (api) =>
    history ? (await api.alerts.history.query({ limit })).alerts : api.alerts.open.query(),
  );
  if (json) printJson(alerts);
  else if (alerts.length > 0) printTable([["ID", "RAISED", "LEVEL", "STATE", "ALERT"], ...alerts.map(rowOf)]);
  else console.log(history ? "No alert has closed yet." : "No alert is open.");
}

export async function acknowledge(typed: string[], { all = false, json }: { all?: boolean; json?: boolean }) {
  if (all === typed.length > 0)
    throw new RigdeckError("bad-value", 'Give either the ids that "rigdeck alerts" shows, or --all.');
  const named = typed.map((text) => alertId(text));
  const alerts = await withConsole(async (api) => {
    const ids = all ? (await api.alerts.open.query()).map(({ id }) => id) : named;
    return ids.length > 0 ? api.alerts.acknowledge.mutate({ ids }) : [];
  });
  if (json) printJson(alerts);
  else if (alerts.length === 0) console.log("No alert is open.");
  else for (const { id, title } of alerts) console.log(`Acknowledged ${id}: ${printable(title)}`);
}

export async function snooze(typed: string, options: { for: string; json?: boolean }) {
  const input = { id: alertId(typed), seconds: parseDuration(options.for) };
  const alert = await withConsole((api) => api.alerts.snooze.mutate(input));
  if (options.json) printJson(alert);
  else console.log(`Snoozed ${alert.id} for ${formatDuration(input.seconds)}: ${printable(alert.title)}`);
}
