import { randomInt } from "node:crypto";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { RigdeckError } from "@rigdeck/protocol";

/** Below the ports that systems lend to outgoing connections, one of which could otherwise take it for a while. */
const FREE_RANGE = [20_000, 32_000] as const;

function isFree(host: string, port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createServer((socket) => socket.destroy());
    probe.once("error", () => resolve(false));
    probe.listen(port, host, () => probe.close(() => resolve(true)));
  });
}

/** The broker of a console that was killed a moment ago may still be on its way out. */
async function becomesFree(host: string, port: number): Promise<boolean> {
  for (let tries = 0; tries < 15; tries++) {
    if (await isFree(host, port)) return true;
    await sleep(100);
  }
  return false;
}

async function anyFreePort(host: string): Promise<number> {
  for (let tries = 0; tries < 100; tries++) {
    const port = randomInt(...FREE_RANGE);
    if (await isFree(host, port)) return port;
  }
  throw new RigdeckError(
    "port-in-use",
    "No free port was found for the broker: give one with --broker-port.",
  );
}

interface Wish {
  host: string;
  /** 0 allows any port if the remembered one is taken. */
  asked: number | undefined;
  remembered: number | null;
}

/** The port asked for, else the one that the rigs know, else a free one. Fails with `port-in-use`. */
export async function chooseBrokerPort({ host, asked, remembered }: Wish): Promise<number> {
  const wanted = asked || remembered;
  const available = wanted && (await becomesFree(host, wanted));
  if (wanted && !available && asked !== 0) {
    const message = `The broker's port ${wanted} is in use: stop the program that holds it, or choose another with --broker-port.`;
    throw new RigdeckError("port-in-use", message);
  }
  return available ? wanted : anyFreePort(host);
}
