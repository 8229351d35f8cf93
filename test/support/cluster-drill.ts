import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readSessionEvents } from "@rigdeck/formats";
import { composeLab, until } from "./compose.ts";

export const RIGS = ["emulated-1", "emulated-2"];

/** The compose file's cluster, with its two emulated rigs in a group recording. */
export async function clusterDrill(onClose: (close: () => Promise<void>) => void) {
  const lab = await composeLab(["docker-compose.yml", "cluster.yml"]);
  onClose(lab.close);
  const api = await lab.up(RIGS);
  const sessions = (await api.rigs.start.mutate({ rigs: RIGS })).map(({ output }) => output);
  const ask = async (broker: string, path: string) => (await lab.monitor(broker, path)).json();
  const mark = async (text: string) =>
    (await api.rigs.mark.mutate({ rigs: RIGS, text })).every(({ ok }) => ok);

  return {
    ...lab,
    api,
    mark,

    async streams() {
      const { account_details } = await ask("nats-1", "/jsz?streams=true&config=true");
      return account_details.find(({ name }) => name === "LAB").stream_detail;
    },

    /** Signals a broker while markers are on their way. Gives the seconds until both rigs obey again. */
    async lose(broker: string, signal: NodeJS.Signals) {
      const inFlight = Array.from({ length: 10 }, (_, index) => mark(`as ${broker} goes, ${index}`));
      await inFlight[0];
      const lostAtMs = performance.now();
      await lab.signal(broker, signal);
      await until("control", () => mark(`without ${broker}`));
      const seconds = (performance.now() - lostAtMs) / 1000;
      await Promise.all(inFlight);
      return seconds;
    },

    /** The ids of each session's events, on the rig's disk and in the catalog. */
    async events() {
      const ids = ({ events }) => events.map(({ id }) => id);
      const onDisk = await Promise.all(sessions.map(({ path }) => readSessionEvents(path).then(ids)));
      const inCatalog = sessions.map(({ sessionId }) => api.sessions.get.query({ id: sessionId }).then(ids));
      return { onDisk, inCatalog: await Promise.all(inCatalog) };
    },

    /** Adds a schedule, and waits until it is on both rigs' disks. */
    async schedule(daysAhead: number) {
      const planOf = (rig: string) => readFileSync(join(lab.folderOf(rig), "plan.json"), "utf8");
      const name = `in ${daysAhead} days`;
      const at = new Date(Date.now() + daysAhead * 86_400_000).toISOString();
      await api.schedules.save.mutate({ rigs: RIGS, name, at, durationSeconds: 60 });
      await until("the plans", async () => RIGS.every((rig) => planOf(rig).includes(name)));
    },
  };
}
