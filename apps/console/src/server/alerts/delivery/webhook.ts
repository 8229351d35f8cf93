import { unescape as percentDecode } from "node:querystring";
import { codeOf } from "@rigdeck/protocol";
import { deliveryFailure, SEND_DEADLINE_MS } from "./failure.ts";
import type { Payload } from "./formats.ts";

/** `fetch` refuses an address with a user and password in it, which is how ntfy's tokens are given here. */
function splitCredentials(address: string): { url: URL; headers: Record<string, string> } {
  const url = new URL(address);
  if (!url.username && !url.password) return { url, headers: {} };
  const pair = Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString("base64");
  return {
    url: Object.assign(url, { username: "", password: "" }),
    headers: { authorization: `Basic ${pair}` },
  };
}

function adviceFor(status: number): string {
  if (status < 400) return "give the address that it redirects to";
  if (status === 429 || status >= 500) return "it is busy or down";
  return "check the address, and that it is of this kind";
}

/** Posts the payload, or without one only visits the address. No failure quotes the address or the answer. */
export async function callWebhook(address: string, payload?: Payload): Promise<void> {
  const { url, headers } = splitCredentials(address);
  const response = await fetch(url, {
    method: payload ? "POST" : "GET",
    headers: { ...headers, ...payload?.headers },
    body: payload?.body,
    redirect: "manual",
    signal: AbortSignal.timeout(SEND_DEADLINE_MS),
  }).catch((error: Error) => {
    throw deliveryFailure(
      error.name === "TimeoutError"
        ? `The receiver did not answer within ${SEND_DEADLINE_MS / 1000} s.`
        : `The receiver cannot be reached (${codeOf(error.cause)}): check the address and the console's network.`,
    );
  });
  await response.body?.cancel().catch(() => undefined);
  const { ok, status } = response;
  if (!ok)
    throw deliveryFailure(
      `The receiver answered ${status}: ${adviceFor(status)}.`,
      [400, 413, 422].includes(status),
    );
}
