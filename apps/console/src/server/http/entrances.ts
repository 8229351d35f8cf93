import type { IncomingMessage, ServerResponse } from "node:http";
import { codeOf, JOIN_PATH, JoinRequest, type RigCredential } from "@rigdeck/protocol";
import { z } from "zod";
import type { Gate } from "../access/gate.ts";
import { asSeenFrom } from "../broker/addresses.ts";
import type { Broker } from "../broker/broker.ts";
import type { Registry } from "../rigs/registry.ts";
import { readJson, redirect, sendJson } from "./json.ts";

export const SIGN_IN_PATH = "/api/sign-in";

type Route = (request: IncomingMessage, response: ServerResponse, url: URL) => void | Promise<void>;

/** The routes where one credential is traded for another or given up, by method and path. */
export function entrances(gate: Gate, registry: Registry, broker: Broker): Map<string, Route> {
  const followLink: Route = (request, response, url) => {
    try {
      response.setHeader("set-cookie", gate.signIn(request, url.searchParams.get("token") ?? ""));
    } catch (error) {
      if (codeOf(error) !== "unauthorized") throw error;
      // An old link in a browser that is still signed in is no reason to stop anyone.
      if (!gate.callerOf(request)) return redirect(response, "/sign-in?link=expired");
    }
    redirect(response, "/");
  };

  const signIn: Route = async (request, response) => {
    gate.checkOrigin(request);
    const { token } = await readJson(request, z.object({ token: z.string() }));
    sendJson(response.setHeader("set-cookie", gate.signIn(request, token)), {});
  };

  const signOut: Route = (request, response) => {
    gate.checkOrigin(request);
    redirect(response.setHeader("set-cookie", gate.signOut(request)), "/sign-in");
  };

  const join: Route = async (request, response) => {
    const { code } = await readJson(request, JoinRequest);
    const { hostname } = new URL(gate.originOf(request));
    const brokerUrls = broker.urls.map((url) => asSeenFrom(hostname, url));
    const { rig, secret, replacesAnother } = registry.join(code);
    // Before the answer, or the newcomer could be the one that is cut off.
    if (replacesAnother) await broker.disconnect(rig);
    sendJson(response, { rig, secret, brokerUrls } satisfies RigCredential);
  };

  return new Map([
    [`GET ${SIGN_IN_PATH}`, followLink],
    [`POST ${SIGN_IN_PATH}`, signIn],
    ["POST /api/sign-out", signOut],
    [`POST ${JOIN_PATH}`, join],
  ]);
}
