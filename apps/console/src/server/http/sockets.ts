import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { RigdeckError } from "@rigdeck/protocol";
import { type WebSocket, WebSocketServer } from "ws";
import type { Gate } from "../access/gate.ts";
import { errorShape } from "../api/errors.ts";

const PING_MS = 5000;
/** A client this far behind is cut off; it connects again and starts from the present. */
const MAX_QUEUED_BYTES = 8 * 1024 * 1024;

interface SocketRoute {
  maxMessageBytes: number;
  serve(socket: WebSocket, request: IncomingMessage): void;
}

/** Ends a socket that stops answering, as a closed laptop's does, or whose credential has ended. */
function superviseSocket(socket: WebSocket, stillAdmitted: () => boolean): void {
  let answered = true;
  const timer = setInterval(() => {
    if (!answered || socket.bufferedAmount > MAX_QUEUED_BYTES || !stillAdmitted()) return socket.terminate();
    answered = false;
    socket.ping();
  }, PING_MS);
  socket.on("pong", () => {
    answered = true;
  });
  socket.on("close", () => clearInterval(timer));
  // `ws` closes the socket itself after a malformed or oversized message.
  socket.on("error", () => {});
}

function refuse(connection: Duplex, error: unknown): void {
  const { httpStatus } = errorShape(error).data;
  connection.on("error", () => {});
  const head = `HTTP/1.1 ${httpStatus} ${STATUS_CODES[httpStatus]}\r\nconnection: close\r\ncontent-length: 0`;
  connection.end(`${head}\r\n\r\n`, () => connection.destroy());
}

/** WebSockets by path, each behind the gate. */
export function socketsAt(routes: Record<string, SocketRoute>, gate: Gate) {
  const servers = Object.entries(routes).map(([path, { maxMessageBytes, serve }]) => ({
    path,
    serve,
    server: new WebSocketServer({ noServer: true, maxPayload: maxMessageBytes }),
  }));

  function upgrade(request: IncomingMessage, connection: Duplex, head: Buffer): void {
    try {
      gate.admit(request);
      const route = servers.find(({ path }) => path === request.url?.split("?")[0]);
      if (!route) throw new RigdeckError("not-found", "There is no such socket.");
      route.server.handleUpgrade(request, connection, head, (socket) => {
        superviseSocket(socket, () => gate.callerOf(request) !== undefined);
        route.serve(socket, request);
      });
    } catch (error) {
      refuse(connection, error);
    }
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
