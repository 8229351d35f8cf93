import { codeOf, JoinRequest, type RigCredential } from "@rigdeck/protocol";
import { z } from "zod";
import { asSeenFrom } from "../broker/addresses.ts";
import { readJson, redirect, sendJson } from "./json.ts";
import type { Call } from "./route.ts";

export const SIGN_IN_PATH = "/api/sign-in";

export function followLink({ gate, request, response, url }: Call<"open">): void {
  try {
    response.setHeader("set-cookie", gate.signIn(request, url.searchParams.get("token") ?? ""));
  } catch (error) {
    if (codeOf(error) !== "unauthorized") throw error;
    // An old link in a browser that is still signed in is no reason to stop anyone.
    if (!gate.callerOf(request)) {
      redirect(response, "/sign-in?link=expired");
      return;
    }
  }
  redirect(response, "/");
}

export async function signIn({ gate, request, response }: Call<"open">): Promise<void> {
  gate.checkOrigin(request);
  const { token } = await readJson(request, z.object({ token: z.string() }));
  sendJson(response.setHeader("set-cookie", gate.signIn(request, token)), {});
}

export function signOut({ gate, request, response }: Call<"open">): void {
  gate.checkOrigin(request);
  redirect(response.setHeader("set-cookie", gate.signOut(request)), "/sign-in");
}

/** Trades a join code for the rig's own credential. */
export async function join({ gate, lab, broker, request, response }: Call<"open">): Promise<void> {
  const { code } = await readJson(request, JoinRequest);
  const { hostname } = new URL(gate.originOf(request));
  const brokerUrls = broker.urls.map((url) => asSeenFrom(hostname, url));
  const { rig, secret, replacesAnother } = lab.registry.join(code);
  // Before the answer, or the newcomer could be the one that is cut off.
  if (replacesAnother) await broker.disconnect(rig);
  sendJson(response, { rig, secret, brokerUrls } satisfies RigCredential);
}
