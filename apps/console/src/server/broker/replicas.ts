import type { NatsConnection } from "@nats-io/transport-node";

/** Three copies go on working with any one lost. Two would not, so a cluster has three brokers or more. */
export const CLUSTER_SIZE = 3;

/** How many copies of a stream or bucket this broker should keep. */
export const replicasOn = (nats: NatsConnection) => (nats.info?.cluster ? CLUSTER_SIZE : 1);
