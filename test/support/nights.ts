import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readSession } from "@rigdeck/formats";

/**
 * Plans one run, and kills console and broker as soon as the rig holds it. On a computer too busy to get that
 * done before the start, it tries again with more time.
 */
export async function planAndKillConsole(lab, rig: string, durationSeconds: number, leadMs = 2500) {
  const at = new Date(Date.now() + leadMs).toISOString();
  const saved = await lab.api.schedules.save.mutate({ rigs: [rig], at, durationSeconds }).catch((error) => {
    if (!error.message.includes("is in the past")) throw error;
  });
  const [outlook] = await lab.api.schedules.confirm.query({ rigs: [rig] });
  if (outlook.next?.confirmed && outlook.next.startUtcMs > Date.now() + 500) {
    lab.killBroker();
    await lab.killConsole();
    return outlook.next;
  }
  if (saved) await sleep(Math.max(0, saved.next[0].endUtcMs + 1000 - Date.now()));
  return planAndKillConsole(lab, rig, durationSeconds, 2 * leadMs);
}

/** What the rig's own disk says of a session; undefined until it has begun. */
export async function sessionOnRig({ dataFolder }, id: string) {
  const sessions = join(dataFolder, "sessions");
  const name =
    readdirSync(dataFolder).includes("sessions") &&
    readdirSync(sessions).find((each) => each.endsWith(id.slice(-4)));
  const session = name && (await readSession(join(sessions, name)));
  return session ? { ...session, path: join(sessions, name) } : undefined;
}
