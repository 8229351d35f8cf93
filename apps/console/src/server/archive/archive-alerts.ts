import { formatCount, formatDuration } from "@rigdeck/protocol";
import type { Archivist } from "./archivist.ts";
import type { Waiting } from "./backlog.ts";
import type { ArchiveRules } from "./settings.ts";
import type { ArchiveParts } from "./work.ts";

/** Rides out the restart of a network disk. */
const AWAY_GRACE_MS = 5 * 60_000;
const UNREACHABLE = { cause: "archive-unreachable" };
const BEHIND = "archive-behind";

/** Why a session is not being uploaded, or null if it only waits its turn. */
export function holdUpOf({ fleet }: Pick<ArchiveParts, "fleet">, { mount }: Archivist, waiting: Waiting) {
  if (mount.kind === "away") return mount.message;
  if (!fleet.find(waiting.rig)?.online) return `${waiting.rig} is offline: its files come when it is back.`;
  return waiting.problem?.message ?? null;
}

/** Each rig's waiting sessions, the longest waiting first. */
export function waitingByRig({ backlog }: Archivist): Map<string, [Waiting, ...Waiting[]]> {
  const byRig = new Map<string, [Waiting, ...Waiting[]]>();
  for (const waiting of backlog.waiting.sort((a, b) => a.sinceUtcMs - b.sinceUtcMs)) {
    if (!byRig.get(waiting.rig)?.push(waiting)) byRig.set(waiting.rig, [waiting]);
  }
  return byRig;
}

/** Raises and clears the archive's conditions. While it is away, that is the one alert, and not one for each rig. */
export function reviewAlerts(
  parts: ArchiveParts,
  archivist: Archivist | undefined,
  rules: ArchiveRules,
): void {
  const { alerts, now } = parts;
  const mount = archivist?.mount;
  if (mount?.kind === "unknown") return;
  if (mount?.kind === "away") {
    if (now() - mount.sinceUtcMs < AWAY_GRACE_MS) return;
    const words = { title: "The archive cannot be reached", message: mount.message };
    alerts.raise({ ...UNREACHABLE, kind: "condition", level: "warning", ...words });
    return;
  }
  alerts.clear(UNREACHABLE, archivist ? "The archive is back." : "The archive was turned off.");

  const behind = new Set<string | null>();
  for (const [rig, sessions] of archivist ? waitingByRig(archivist) : []) {
    const minutes = Math.floor((now() - sessions[0].sinceUtcMs) / 60_000);
    if (minutes < rules.behindMinutes) continue;
    behind.add(rig);
    const why =
      holdUpOf(parts, archivist!, sessions[0]) ?? "Raise the archive's rate limit, or check the network.";
    alerts.raise({
      ...{ cause: BEHIND, rig, kind: "condition", level: "warning" },
      title: `The archive is behind ${rig}`,
      message: `Files of ${formatCount(sessions.length, "session")} are only on ${rig}, some for ${formatDuration(60 * minutes)}. ${why}`,
    });
  }
  for (const alert of alerts.open()) {
    if (alert.cause !== BEHIND || behind.has(alert.rig)) continue;
    alerts.clear(alert, archivist ? "The archive has caught up." : "The archive was turned off.");
  }
}
