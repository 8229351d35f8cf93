import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { RigdeckError } from "@rigdeck/protocol";
import { nodeHTTPRequestHandler } from "@trpc/server/adapters/node-http";
import { getWSConnectionHandler } from "@trpc/server/adapters/ws";
import { WebSocketServer } from "ws";
import { LIVE_PATH } from "../../live-socket.ts";
import { explain, MAX_BODY_BYTES } from "../api/errors.ts";
import { appRouter } from "../api/router.ts";
import type { Context } from "../api/trpc.ts";
import { serveViewer } from "../live/serve-viewer.ts";
import { redirect, sendError } from "./json.ts";
import { isOpenPage, pagesFrom } from "./pages.ts";
import { findRoute, followRoute, type Site } from "./route.ts";
import { ROUTES } from "./routes.ts";
import { socketsAt } from "./sockets.ts";

const TRPC_PATH = "/api/trpc";
const MAX_CALLS_PER_BATCH = 200;
/** A view of all of a rig's channels takes about 4 kB. */
const MAX_LIVE_REQUEST_BYTES = 16 * 1024;

const COMMON_HEADERS = new Map([
  ["cache-control", "no-store"],
  ["referrer-policy", "same-origin"],
  ["x-content-type-options", "nosniff"],
  ["x-frame-options", "DENY"],
]);

/** Puts the pages, the API and the sockets on a listening server. Gives the function that takes them off. */
export function serve(
  server: Server,
  { pagesFolder, ...site }: Site & { pagesFolder: string },
): () => Promise<void> {
  const { lab, gate, log } = site;
  const servePage = pagesFrom(pagesFolder);
  const contextOf = (request: IncomingMessage): Context => ({
    lab,
    caller: gate.admit(request),
    origin: gate.originOf(request),
  });
  const onError = ({ error }: { error: unknown }) => {
    if (explain(error).code === "internal") log(error instanceof Error ? `${error.stack}` : String(error));
  };
  const trpc = { router: appRouter, onError, maxBatchSize: MAX_CALLS_PER_BATCH };

  async function route(req: IncomingMessage, res: ServerResponse): Promise<void> {
    // Dot segments are resolved here, before any decision rests on the path.
    const url = new URL(`http://console${req.url?.startsWith("/") ? req.url : "/"}`);
    const { pathname } = url;
    const found = findRoute(ROUTES, req.method, pathname);
    if (found) return followRoute(found, { ...site, request: req, response: res, url });
    if (!pathname.startsWith("/api/")) {
      if (isOpenPage(pathname) || gate.callerOf(req)) return servePage(req, res, pathname);
      const next = encodeURIComponent(pathname + url.search);
      return redirect(res, pathname === "/" ? "/sign-in" : `/sign-in?next=${next}`);
    }
    const context = contextOf(req);
    if (!pathname.startsWith(`${TRPC_PATH}/`)) throw new RigdeckError("not-found", "There is no such route.");
    const path = pathname.slice(TRPC_PATH.length + 1);
    const call = { req, res, path, createContext: () => context };
    return nodeHTTPRequestHandler({
      ...trpc,
      ...call,
      maxBodySize: MAX_BODY_BYTES,
      allowMethodOverride: true,
    });
  }

  const serveTrpc = getWSConnectionHandler({
    ...trpc,
    // Asked for by the type; the handler is given its sockets one by one.
    wss: new WebSocketServer({ noServer: true }),
    createContext: ({ req }) => contextOf(req),
  });
  const sockets = socketsAt(
    {
      [TRPC_PATH]: { maxMessageBytes: MAX_BODY_BYTES, serve: serveTrpc },
      [LIVE_PATH]: {
        maxMessageBytes: MAX_LIVE_REQUEST_BYTES,
        serve: (socket) => serveViewer(socket, lab.leases),
      },
    },
    gate,
  );

  server.on("upgrade", sockets.upgrade);
  server.removeAllListeners("request").on("request", (request, response) => {
    route(request, response.setHeaders(COMMON_HEADERS)).catch((error: unknown) => {
      if (request.errored) return;
      onError({ error });
      if (response.headersSent) response.destroy();
      else sendError(response, error);
    });
  });

  return () => {
    server.close().closeAllConnections();
    return sockets.close();
  };
}
