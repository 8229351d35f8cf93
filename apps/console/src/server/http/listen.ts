import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { codeOf, RigdeckError } from "@rigdeck/protocol";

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

/** Takes the port. Until its `request` listener is replaced, the server says that it is starting. */
export async function listen(host: string, port: number): Promise<{ server: Server; port: number }> {
  // Long queries, such as a comparison of many rigs, travel in the URL.
  const server = createServer({ maxHeaderSize: 128 * 1024, requestTimeout: 60_000 }, (_request, response) => {
    response.writeHead(503, { "retry-after": "1" }).end("The console is starting.");
  });
  await once(server.listen(port, host), "listening").catch((cause: unknown) => {
    throw explainRefusal(cause, host, port);
  });
  return { server, port: (server.address() as AddressInfo).port };
}
