import { jetstream } from "@nats-io/jetstream";
import { type KvEntry, Kvm } from "@nats-io/kv";
import type { NatsConnection } from "@nats-io/transport-node";
import { PLANS_BUCKET, type Plan } from "@rigdeck/protocol";
import { type Clock, every } from "../clock.ts";
import { Turns } from "../turns.ts";

/** In a cluster a watch lives on one broker, perhaps not the rig's, and falls silent with it. Any broker answers a get. */
const ASK_EVERY_MS = 3000;

/** The broker sends its answers wherever it is asked to, so one rig can have its own plan put under another's key. */
function isForAnother(entry: KvEntry, rig: string): boolean {
  try {
    return (entry.json<Plan>().rig ?? rig) !== rig;
  } catch {
    return false; // Whoever takes it reports that it cannot be read.
  }
}

/**
 * Hands over the rig's plan as it is and after each change, until the connection ends. Fails if the bucket is
 * not there. A key that is missing or deleted says nothing: a broker that lost its data must not cancel a night.
 */
export async function watchPlan(
  connection: NatsConnection,
  rig: string,
  clock: Clock,
  take: (json: string) => Promise<void>,
): Promise<void> {
  const bucket = await new Kvm(jetstream(connection)).open(PLANS_BUCKET, { allow_direct: true });
  const taking = new Turns();
  let revision = 0;
  async function offer(entry: KvEntry | null): Promise<void> {
    if (entry?.operation !== "PUT" || entry.revision <= revision) return;
    revision = entry.revision;
    if (isForAnother(entry, rig)) return;
    await taking.take(() => take(entry.string()));
  }

  const ask = () => void bucket.get(rig).then(offer, () => {});
  const stopAsking = connection.info?.cluster ? every(clock, ASK_EVERY_MS, ask) : undefined;
  try {
    const changes = await bucket.watch({ key: rig });
    void connection.closed().then(() => changes.stop());
    for await (const entry of changes) await offer(entry);
  } finally {
    stopAsking?.();
  }
}
