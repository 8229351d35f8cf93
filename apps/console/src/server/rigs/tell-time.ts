import type { NatsConnection, Subscription } from "@nats-io/transport-node";
import { type ClockReading, subjects } from "@rigdeck/protocol";
import { replyToRig } from "./reply.ts";

/** Answers each rig that asks with this computer's time of day, which is the lab's one time axis. */
export function tellTime(nats: NatsConnection): Subscription {
  return nats.subscribe(subjects.clock("*"), {
    callback: (error, message) => {
      if (error) return;
      const reading: ClockReading = { v: 1, utcMs: Date.now() };
      replyToRig(message, reading);
    },
  });
}
