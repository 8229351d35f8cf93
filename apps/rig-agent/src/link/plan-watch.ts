import { jetstream } from "@nats-io/jetstream";
import { Kvm } from "@nats-io/kv";
import type { NatsConnection } from "@nats-io/transport-node";
import { PLANS_BUCKET } from "@rigdeck/protocol";

/**
 * Hands over the rig's plan as it is and after each change, until the connection ends. Fails if the bucket is
 * not there. A key that is missing or deleted says nothing: a broker that lost its data must not cancel a night.
 */
export async function watchPlan(
  connection: NatsConnection,
  rig: string,
  take: (json: string) => Promise<void>,
): Promise<void> {
  const bucket = await new Kvm(jetstream(connection)).open(PLANS_BUCKET, { allow_direct: true });
  const changes = await bucket.watch({ key: rig });
  void connection.closed().then(() => changes.stop());
  for await (const entry of changes) {
    if (entry.operation === "PUT") await take(entry.string());
  }
}
