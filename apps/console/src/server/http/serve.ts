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
import type { Log } from "../log.ts";
import { commonHeaders } from "./headers.ts";
import { sendError } from "./json.ts";
import { isOpenPage, pagesFrom, sendToSignIn } from "./pages.ts";
import { endWithCredential, findRoute, followRoute, type Site } from "./route.ts";
import { ROUTES } from "./routes.ts";
import { type SocketRoute, socketsAt } from "./sockets.ts";

const TRPC_PATH = "/api/trpc";
const MAX_CALLS_PER_BATCH = 200;
/** A view of all of a rig's channels takes about 4 kB. */
const MAX_LIVE_REQUEST_BYTES = 16 * 1024;

function logUnforeseen(log: Log, error: unknown): void {
  if (explain(error).code === "internal") log(error instanceof Error ? `${error.stack}` : String(error));
}

const trpcFor = (context: Context) => ({
  router: appRouter,
  createContext: () => context,
  onError: ({ error }: { error: unknown }) => logUnforeseen(context.log, error),
  maxBatchSize: MAX_CALLS_PER_BATCH,
});

/** Asked for by tRPC's type; its handler is given the sockets one by one. */
const wss = new WebSocketServer({ noServer: true });

export const SOCKETS: SocketRoute[] = [
  {
    path: TRPC_PATH,
    rule: "viewer",
    maxMessageBytes: MAX_BODY_BYTES,
    serve: (socket, request, context) =>
      getWSConnectionHandler({ ...trpcFor(context), wss })(socket, request),
  },
  {
    path: LIVE_PATH,
    rule: "viewer",
    maxMessageBytes: MAX_LIVE_REQUEST_BYTES,
    serve: (socket, _request, { lab, limits, caller }) =>
      serveViewer(socket, lab.leases, () => limits.views.take(caller.id)),
  },
];

/** Puts the pages, the API and the sockets on a listening server. Gives the function that takes them off. */
export function serve(
  server: Server,
  { pagesFolder, ...site }: Site & { pagesFolder: string },
): () => Promise<void> {
  const { gate } = site;
  const servePage = pagesFrom(pagesFolder);
  const headers = commonHeaders(gate.publicUrl);
  const admit = async (request: IncomingMessage): Promise<Context> => ({
    ...site,
    caller: await gate.admit(request),
    address: gate.addressOf(request),
    origin: gate.originOf(request),
  });

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // Dot segments are resolved here, before any decision rests on the path.
    const url = new URL(`http://console${request.url?.startsWith("/") ? request.url : "/"}`);
    const { pathname } = url;
    const route = findRoute(ROUTES, request.method, pathname);
    if (route)
      return followRoute(route, { ...site, request, response, url, address: gate.addressOf(request) });
    if (!pathname.startsWith("/api/")) {
      const admitted = isOpenPage(pathname) || (await gate.callerOf(request));
      return admitted ? servePage(request, response, pathname) : sendToSignIn(response, url);
    }
    const context = await admit(request);
    if (!pathname.startsWith(`${TRPC_PATH}/`)) throw new RigdeckError("not-found", "There is no such route.");
    endWithCredential({ ...context, request, response });
    return nodeHTTPRequestHandler({
      ...trpcFor(context),
      req: request,
      res: response,
      path: pathname.slice(TRPC_PATH.length + 1),
      maxBodySize: MAX_BODY_BYTES,
      allowMethodOverride: true,
    });
  }

  const sockets = socketsAt(SOCKETS, admit);
  server.on("upgrade", sockets.upgrade);
  server.removeAllListeners("request").on("request", (request, response) => {
    answer(request, response.setHeaders(headers)).catch((error: unknown) => {
      if (request.errored) return;
      logUnforeseen(site.log, error);
      if (response.headersSent) response.destroy();
      else sendError(response, error);
    });
  });

  return () => {
    site.streams.close();
    server.close().closeAllConnections();
    return sockets.close();
  };
}
