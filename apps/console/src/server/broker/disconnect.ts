import type { NatsConnection } from "@nats-io/transport-node";

const ANSWER_WITHIN_MS = 3000;
/** How long other servers of a cluster get to answer after the first. */
const STRAGGLERS_MS = 100;

interface ConnectionList {
  server: { id: string };
  data: { connections?: { cid: number }[] };
}

/** Ends a rig's connections. The broker checks a secret only when it connects, so a changed one needs this. */
export async function disconnectRig(system: NatsConnection, rig: string): Promise<void> {
  const filter = JSON.stringify({ auth: true, user: rig });
  const patience = { strategy: "stall", stall: STRAGGLERS_MS, maxWait: ANSWER_WITHIN_MS } as const;
  for await (const reply of await system.requestMany("$SYS.REQ.SERVER.PING.CONNZ", filter, patience)) {
    const { server, data } = reply.json<ConnectionList>();
    const kick = `$SYS.REQ.SERVER.${server.id}.KICK`;
    for (const { cid } of data.connections ?? []) {
      await system.request(kick, JSON.stringify({ cid }), { timeout: ANSWER_WITHIN_MS });
    }
  }
}
