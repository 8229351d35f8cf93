import { setTimeout as sleep } from "node:timers/promises";
import { sendJson } from "../http/json.ts";
import type { Call } from "../http/route.ts";
import type { Lab } from "../lab.ts";

const ANSWER_WITHIN_MS = 2000;

const succeeds = (work: () => unknown) =>
  Promise.resolve()
    .then(work)
    .then(
      () => true,
      () => false,
    );

/** Which of the console's two supports answer now. */
export async function checkHealth({ db, nats }: Lab) {
  return {
    catalog: await succeeds(() => db.$client.prepare("SELECT 1 FROM rigs LIMIT 1").get()),
    broker: await Promise.race([succeeds(() => nats.rtt()), sleep(ANSWER_WITHIN_MS, false, { ref: false })]),
  };
}

/** Anyone may ask, so it tells nothing of the lab. */
export async function sendHealth({ lab, response }: Call<"open">): Promise<void> {
  const parts = await checkHealth(lab);
  const ok = parts.catalog && parts.broker;
  sendJson(response, { ok, ...parts }, ok ? 200 : 503);
}
