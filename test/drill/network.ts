import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A way to the broker that can be cut as a cable is: nothing passes, and neither end is told. */
export async function openNetwork(brokerUrl: string) {
  const { hostname, port } = new URL(brokerUrl);
  const sockets = new Set<Socket>();
  let isCut = false;

  function pass(from: Socket, to: Socket) {
    sockets.add(from);
    from.on("data", (bytes) => to.write(bytes)).on("error", () => {});
    from.on("close", () => sockets.delete(from) && to.destroy());
    if (isCut) from.pause();
  }

  const server = createServer({ noDelay: true }, (rig) => {
    const broker = connect({ port: Number(port), host: hostname, noDelay: true });
    pass(rig, broker);
    pass(broker, rig);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `nats://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.pause();
    },
    /** What was on its way arrives late, or else is lost with its connection. */
    mend(keepConnections: boolean) {
      isCut = false;
      for (const socket of sockets) keepConnections ? socket.resume() : socket.destroy();
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

export type Network = Awaited<ReturnType<typeof openNetwork>>;
