import { callTRPCProcedure } from "@trpc/server";
import { z } from "zod";
import type { Role } from "../access/roles.ts";
import { explain, MAX_BODY_BYTES } from "../api/errors.ts";
import { appRouter } from "../api/router.ts";
import { readJson, sendJson } from "../http/json.ts";
import { type Call, type Route, route } from "../http/route.ts";
import { failedRigsIn } from "../rigs/failed-rigs.ts";
import { ENDPOINTS, type Endpoint, V1_PATH } from "./endpoints.ts";
import { fieldsOf, hasBody, readQuery, refuseUnknown } from "./input.ts";
import { describeApi } from "./openapi.ts";

const Body = z.record(z.string(), z.unknown(), { error: "The request's body must be a JSON object" });

type Fields = ReturnType<typeof fieldsOf>["others"];

async function inputOf(endpoint: Endpoint, fields: Fields, { request, url, params }: Call<Role>) {
  const known = [...fields.keys()];
  refuseUnknown([...url.searchParams.keys()], hasBody(endpoint) ? [] : known, "query");
  if (!hasBody(endpoint)) return { ...readQuery(url.searchParams, fields), ...params };
  const body = await readJson(request, Body, MAX_BODY_BYTES);
  refuseUnknown(Object.keys(body), known, "body");
  return { ...body, ...params };
}

/** The procedure, which writes the audit log, never hears of a change whose input cannot be read. */
function noteUnreadable({ method, procedure }: Endpoint, call: Call<Role>, error: unknown): void {
  const { audit, caller, address, params } = call;
  if (method === "GET") return;
  audit.note({ action: procedure, caller, address, detail: params, refusal: explain(error).message });
}

async function answerTo(endpoint: Endpoint, input: object, call: Call<Role>): Promise<unknown> {
  // The procedure counts the call again.
  call.limits.calls.giveBack(call.caller.id);
  const output = await callTRPCProcedure({
    router: appRouter,
    path: endpoint.procedure,
    type: endpoint.method === "GET" ? "query" : "mutation",
    ctx: { ...call, origin: call.gate.originOf(call.request) },
    getRawInput: async () => input,
    signal: undefined,
    batchIndex: 0,
  });
  const { data, error } = endpoint.answer.safeParse(output);
  if (error) throw new Error(`${endpoint.procedure} broke its promise: ${z.prettifyError(error)}`);
  return data;
}

function routeTo(endpoint: Endpoint): Route {
  let fields: Fields | undefined;
  const handle = async (call: Call<Role>) => {
    fields ??= fieldsOf(endpoint).others;
    const input = await inputOf(endpoint, fields, call).catch((error: unknown) => {
      noteUnreadable(endpoint, call, error);
      throw error;
    });
    const answer = await answerTo(endpoint, input, call);
    // A script that looks only at the status must not take a rig that did not start for one that did.
    const failed = failedRigsIn(answer);
    if (failed.length === 0) return sendJson(call.response, answer);
    const message = failed.map(({ rig, message }) => `${rig}: ${message}`).join(" ");
    sendJson(call.response, { code: "rigs-failed", message, results: answer }, 409);
  };
  return {
    ...route(`${endpoint.method} /${V1_PATH.slice(1)}${endpoint.path}`, endpoint.role, handle),
    auditsItself: true,
  };
}

export const V1_ROUTES = [
  ...ENDPOINTS.map(routeTo),
  route(`GET ${V1_PATH}/openapi.json`, "viewer", ({ response }) => sendJson(response, describeApi())),
];
