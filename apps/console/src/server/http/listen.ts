import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { Server as SecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { codeOf, PINNED_NAME, RigdeckError } from "@rigdeck/protocol";
import type { Certificates } from "../tls/certificates.ts";

function explainRefusal(cause: unknown, host: string, port: number): RigdeckError {
  const [code, message] =
    codeOf(cause) === "EADDRINUSE"
      ? [
          "port-in-use",
          `Port ${port} is in use: stop the program that holds it, or choose another with --port.`,
        ]
      : codeOf(cause) === "EACCES"
        ? ["cannot-listen", `This user may not listen on port ${port}: choose another with --port.`]
        : ["cannot-listen", `${host} is not an address of this computer: choose another with --host.`];
  return new RigdeckError(code, message, { cause });
}

// Long queries, such as a comparison of many rigs, travel in the URL.
const LIMITS = { maxHeaderSize: 128 * 1024, requestTimeout: 60_000 };
const HANDSHAKE_WITHIN_MS = 10_000;
/** The first byte of every TLS connection, and of no HTTP request. */
const TLS_HANDSHAKE = 0x16;

function sendToHttps({ headers, url = "" }: IncomingMessage, response: ServerResponse): void {
  const location = `https://${headers.host}${url.startsWith("/") ? url : "/"}`;
  response.writeHead(307, { location, connection: "close" }).end("This console speaks HTTPS only.\n");
}

/** A browser that is given a host and a port tries plain HTTP, and would otherwise show an empty page. */
function redirectPlainHttp(server: Server): void {
  const plain = createServer(sendToHttps);
  const handshakes = server.listeners("connection");
  server.removeAllListeners("connection").on("connection", (socket) => {
    const timer = setTimeout(() => socket.destroy(), HANDSHAKE_WITHIN_MS).unref();
    socket.unref().on("error", () => {});
    socket.once("readable", () => {
      const first: Buffer | null = socket.read();
      if (!first) return socket.destroy();
      socket.unshift(first);
      if (first[0] !== TLS_HANDSHAKE) return plain.emit("connection", socket);
      clearTimeout(timer);
      for (const handshake of handshakes) handshake.call(server, socket);
    });
  });
}

/** Gives a server that was opened as `secure` its certificates, now and after each renewal. */
export function showCertificates(server: Server, certificates: Certificates): void {
  if (!(server instanceof SecureServer)) return;
  const contextOf = (pem: string) => ({ cert: pem, key: pem });
  const show = () => server.setSecureContext(contextOf(certificates.forOthers));
  server.addContext(PINNED_NAME, contextOf(certificates.forPinned));
  certificates.on("renewed", show);
  show();
}

/** Takes the port. Until its `request` listener is replaced, the server says that it is starting. */
export async function listen(host: string, port: number, secure: boolean) {
  const server: Server = secure
    ? new SecureServer({ ...LIMITS, handshakeTimeout: HANDSHAKE_WITHIN_MS })
    : createServer(LIMITS);
  if (secure) redirectPlainHttp(server);
  server.on("request", (_request, response) => {
    response.writeHead(503, { "retry-after": "1" }).end("The console is starting.");
  });
  await once(server.listen(port, host), "listening").catch((cause: unknown) => {
    throw explainRefusal(cause, host, port);
  });
  return { server, port: (server.address() as AddressInfo).port };
}
