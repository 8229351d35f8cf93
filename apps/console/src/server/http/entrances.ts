import { JoinRequest, type RigCredential } from "@rigdeck/protocol";
import { asSeenFrom } from "../broker/addresses.ts";
import { readJson, sendJson } from "./json.ts";
import type { Call } from "./route.ts";

/** Trades a join code for the rig's own credential. */
export async function join({
  gate,
  lab,
  broker,
  audit,
  address,
  request,
  response,
}: Call<"open">): Promise<void> {
  const { code } = await readJson(request, JoinRequest);
  const { hostname } = new URL(gate.originOf(request));
  const brokerUrls = broker.urls.map((url) => asSeenFrom(hostname, url));
  const { rig, secret, replacesAnother } = lab.registry.join(code);
  audit.note({ action: "join", caller: { name: rig }, address, detail: { replacesAnother } });
  // Before the answer, or the newcomer could be the one that is cut off.
  if (replacesAnother) await broker.disconnect(rig);
  sendJson(response, { rig, secret, brokerUrls } satisfies RigCredential);
}
