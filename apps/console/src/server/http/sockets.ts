import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { RigdeckError } from "@rigdeck/protocol";
import { type WebSocket, WebSocketServer } from "ws";
import { type Role, requireRole } from "../access/roles.ts";
import { errorShape } from "../api/errors.ts";
import type { Context } from "../api/trpc.ts";

const PING_MS = 5000;
/** A client this far behind is cut off; it connects again and starts from the present. */
const MAX_QUEUED_BYTES = 8 * 1024 * 1024;

export interface SocketRoute {
  path: string;
  rule: Role;
  maxMessageBytes: number;
  serve(socket: WebSocket, request: IncomingMessage, context: Context): void;
}

/** Ends a socket that stops answering, as a closed laptop's does, that floods, or whose credential has ended. */
function superviseSocket(socket: WebSocket, request: IncomingMessage, { streams, limits, caller }: Context) {
  function end(): void {
    // Messages that have arrived already would still be handed on.
    socket.removeAllListeners("message");
    socket.terminate();
  }

  let answered = true;
  const timer = setInterval(() => {
    if (!answered || socket.bufferedAmount > MAX_QUEUED_BYTES) return end();
    answered = false;
    socket.ping();
  }, PING_MS);
  socket.on("pong", () => {
    answered = true;
  });
  socket.on("message", () => {
    try {
      limits.messages.take(caller.id);
    } catch {
      end();
    }
  });
  socket.on("close", () => clearInterval(timer));
  // `ws` closes the socket itself after a malformed or oversized message.
  socket.on("error", () => {});
  streams.add(socket, { request, caller, end });
}

function refuse(connection: Duplex, error: unknown): void {
  const { httpStatus } = errorShape(error).data;
  const head = `HTTP/1.1 ${httpStatus} ${STATUS_CODES[httpStatus]}\r\nconnection: close\r\ncontent-length: 0`;
  connection.end(`${head}\r\n\r\n`, () => connection.destroy());
}

/** WebSockets by path, each behind the gate. */
export function socketsAt(routes: SocketRoute[], admit: (request: IncomingMessage) => Promise<Context>) {
  const servers = routes.map((route) => ({
    ...route,
    server: new WebSocketServer({ noServer: true, maxPayload: route.maxMessageBytes }),
  }));

  async function accept(request: IncomingMessage, connection: Duplex, head: Buffer): Promise<void> {
    const context = await admit(request);
    const { caller, limits } = context;
    const route = servers.find(({ path }) => path === request.url?.split("?")[0]);
    if (!route) throw new RigdeckError("not-found", "There is no such socket.");
    requireRole(caller, route.rule);
    if (connection.destroyed) return;
    limits.calls.take(caller.id);
    connection.once("close", limits.sockets.take(caller.id));
    route.server.handleUpgrade(request, connection, head, (socket) => {
      superviseSocket(socket, request, context);
      route.serve(socket, request, context);
    });
  }

  function upgrade(request: IncomingMessage, connection: Duplex, head: Buffer): void {
    connection.on("error", () => {});
    accept(request, connection, head).catch((error: unknown) => refuse(connection, error));
  }

  async function close(): Promise<void> {
    const closing = servers.map(({ server }) => {
      for (const socket of server.clients) socket.terminate();
      return new Promise((resolve) => server.close(resolve));
    });
    await Promise.all(closing);
  }

  return { upgrade, close };
}
