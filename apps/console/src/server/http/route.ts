import type { IncomingMessage, ServerResponse } from "node:http";
import { RigdeckError } from "@rigdeck/protocol";
import type { Access } from "../access/access.ts";
import { type Admitted, hasRole, type Role, requireRole } from "../access/roles.ts";
import { explain } from "../api/errors.ts";
import type { Broker } from "../broker/broker.ts";
import type { Lab } from "../lab.ts";
import type { Log } from "../log.ts";

/**
 * Who may use a route. `open`: anyone. A role: a person or token with at least that one.
 * `rig`: a rig, with its name and secret as HTTP Basic.
 */
export type Rule = "open" | Role | "rig";

/** The parts of the console that routes work on. */
export interface Site extends Access {
  lab: Lab;
  broker: Broker;
  log: Log;
}

interface Exchange extends Site {
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
  /** The sender's IP address. */
  address: string;
}

type Pattern = `${"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} /${string}`;

type ParamsIn<Path> = Path extends `${infer Head}/${infer Tail}`
  ? ParamsIn<Head> | ParamsIn<Tail>
  : Path extends `${":" | "*"}${infer Name}`
    ? Name
    : never;

/** Whom the rule has let in. */
type Sender<R extends Rule> = R extends Role
  ? { caller: Admitted }
  : R extends "rig"
    ? { rig: string }
    : unknown;

/** What a route's handler is given. `params` are decoded, and so may hold any character, `/` and `..` too. */
export type Call<R extends Rule, Param extends string = never> = Exchange &
  Sender<R> & { params: Record<Param, string> };

export interface Route {
  method: string;
  path: string;
  rule: Rule;
  matcher: RegExp;
  /** Its handler calls a procedure, which writes the audit log's entry unless the role was refused here. */
  auditsItself?: boolean;
  handle(call: never): unknown;
}

function matcherOf(path: string): RegExp {
  const segments = path.split("/").map((segment) => {
    if (segment.startsWith(":")) return `(?<${segment.slice(1)}>[^/]+)`;
    if (segment.startsWith("*")) return `(?<${segment.slice(1)}>.+)`;
    return segment.replace(/\W/g, "\\$&");
  });
  return new RegExp(`^${segments.join("/")}$`);
}

/**
 * A line of the table of routes, like `route("GET /api/sessions/:id/files/*path", "viewer", sendFile)`.
 * `:id` takes one segment and `*path` all the rest. A GET route also answers HEAD. What the handler throws
 * is sent as `{code, message}`. It must bound the body that it reads, as `readJson` does.
 */
export function route<P extends Pattern, R extends Rule>(
  pattern: P,
  rule: R,
  handle: (call: Call<R, ParamsIn<P>>) => unknown,
): Route {
  const [method = "", path = ""] = pattern.split(" ");
  return { method, path, rule, matcher: matcherOf(path), handle };
}

export function findRoute(routes: Route[], method: string | undefined, path: string): Route | undefined {
  const wanted = method === "HEAD" ? "GET" : method;
  return routes.find((route) => route.method === wanted && route.matcher.test(path));
}

function paramsOf({ matcher }: Route, path: string): Record<string, string> {
  const encoded = Object.entries(matcher.exec(path)?.groups ?? {});
  try {
    return Object.fromEntries(encoded.map(([name, value]) => [name, decodeURIComponent(value)]));
  } catch (cause) {
    throw new RigdeckError("bad-value", "The address holds a broken % escape.", { cause });
  }
}

/** Cuts an answer that is still being sent, such as a download, off when its credential ends. */
export function endWithCredential(
  call: Pick<Call<Role>, "streams" | "request" | "response" | "caller">,
): void {
  const { streams, request, response, caller } = call;
  const end = () => response.headersSent && !response.writableEnded && response.destroy();
  if (!response.closed) streams.add(response, { request, caller, end });
}

/** Applies the route's rule and limits, and then its handler. What a caller changes goes into the audit log. */
export async function followRoute(route: Route, exchange: Exchange): Promise<void> {
  const { rule, method } = route;
  const { gate, limits, audit, request, address, url } = exchange;
  const handle = (sender: object) =>
    route.handle({ ...exchange, ...sender, params: paramsOf(route, url.pathname) } as never);

  if (rule === "open") {
    limits.openCalls.take(address);
    if (method !== "GET") gate.checkOrigin(request);
    await handle({});
  } else if (rule === "rig") {
    const rig = gate.admitRig(request);
    limits.calls.take(`rig ${rig}`);
    await handle({ rig });
  } else {
    const caller = await gate.admit(request);
    limits.calls.take(caller.id);
    const isAudited = method !== "GET" && !(route.auditsItself && hasRole(caller, rule));
    const note = (refusal?: string) =>
      isAudited && audit.note({ action: `${method} ${url.pathname}`, caller, address, refusal });
    try {
      requireRole(caller, rule);
      endWithCredential({ ...exchange, caller });
      await handle({ caller });
      note();
    } catch (error) {
      note(explain(error).message);
      throw error;
    }
  }
}
