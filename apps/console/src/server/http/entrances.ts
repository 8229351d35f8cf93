import { checkVersions, JoinRequest, type RigCredential } from "@rigdeck/protocol";
import { CONSOLE_VERSION } from "../version.ts";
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
  const { code, ...agent } = await readJson(request, JoinRequest);
  // First, so that the token is still good after the upgrade.
  checkVersions(agent, CONSOLE_VERSION);
  const directions = broker.directionsFrom(gate.originOf(request));
  const { rig, secret, replacesAnother } = lab.registry.join(code);
  audit.note({ action: "join", caller: { name: rig }, address, detail: { replacesAnother } });
  // Before the answer, or the newcomer could be the one that is cut off.
  if (replacesAnother) await broker.disconnect(rig);
  sendJson(response, { rig, secret, ...directions } satisfies RigCredential);
}

/** Tells a rig where the broker is now, and what the rig is called. */
export function sendDirections({ gate, broker, rig, request, response }: Call<"rig">): void {
  sendJson(response, { rig, ...broker.directionsFrom(gate.originOf(request)) });
}
