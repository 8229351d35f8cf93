import { RigHealth, subjects } from "@rigdeck/protocol";
import type { Lab } from "../lab.ts";
import { parseMessage } from "../parse-message.ts";

/** A rig's per-channel health as it comes. The broker sends it to the console only while someone listens. */
export async function* watchHealth(
  { nats, fleet }: Lab,
  rig: string,
  signal?: AbortSignal,
): AsyncGenerator<RigHealth> {
  const subscription = nats.subscribe(subjects.health(fleet.get(rig).name));
  const stop = () => subscription.unsubscribe();
  signal?.addEventListener("abort", stop);
  try {
    if (signal?.aborted) return;
    for await (const message of subscription) {
      const health = parseMessage(RigHealth, message.string());
      if (health) yield health;
      else fleet.countDropped(rig, "health report");
    }
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}
