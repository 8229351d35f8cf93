import { createHash } from "node:crypto";
import { once } from "node:events";
import { chmod, realpath, rm, stat } from "node:fs/promises";
import { connect, createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { CommandReply, codeOf, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { replyTo } from "../link/command-gate.ts";
import { unwritable } from "../store/small-file.ts";

const MAX_MESSAGE_BYTES = 1024 * 1024;
const DEADLINE_MS = 60_000;
/** The shortest limit among the systems is macOS's, of 104 bytes. */
const MAX_SOCKET_PATH_BYTES = 100;

const LocalRequest = z.object({ name: z.string(), input: z.unknown(), by: z.string().max(200) });
export type LocalRequest = z.infer<typeof LocalRequest>;

async function socketPath(dataFolder: string): Promise<string> {
  const folder = await realpath(dataFolder).catch(() => resolve(dataFolder));
  const name = `rigdeck-${createHash("sha256").update(folder).digest("hex").slice(0, 24)}`;
  if (process.platform === "win32") return `\\\\.\\pipe\\${name}`;
  const inside = join(folder, "agent.sock");
  return Buffer.byteLength(inside) <= MAX_SOCKET_PATH_BYTES ? inside : join(tmpdir(), `${name}.sock`);
}

/** One line of JSON. The connection is dropped past the size limit or the deadline. */
function readMessage(socket: Socket): Promise<unknown> {
  return new Promise<string>((done, fail) => {
    let text = "";
    socket.setEncoding("utf8").setTimeout(DEADLINE_MS, () => socket.destroy());
    socket.on("error", fail).on("close", () => fail(new Error("the connection ended")));
    socket.on("data", (part) => {
      text += part;
      if (text.endsWith("\n")) done(text);
      else if (text.length > MAX_MESSAGE_BYTES) socket.destroy();
    });
  }).then(JSON.parse);
}

async function isAnswering(path: string): Promise<boolean> {
  const socket = connect(path);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/**
 * Two agents that start together could each take the other's new socket for one left behind. On Linux they
 * first need a name that is no file, which the system gives to one process and never leaves behind.
 */
async function claimName(server: Server, dataFolder: string): Promise<void> {
  if (process.platform !== "linux") return;
  const { dev, ino, birthtimeNs } = await stat(dataFolder, { bigint: true });
  const claim = createServer((socket) => socket.destroy()).unref();
  await once(claim.listen(`\0rigdeck-${dev}-${ino}-${birthtimeNs}`), "listening");
  server.once("close", () => claim.close());
}

async function listen(server: Server, path: string, dataFolder: string): Promise<void> {
  const inUse = (error: unknown) => codeOf(error) === "EADDRINUSE";
  const attempt = () => once(server.listen(path), "listening");
  try {
    await claimName(server, dataFolder);
    await attempt().catch(async (error: unknown) => {
      if (!inUse(error) || (await isAnswering(path))) throw error;
      await rm(path, { force: true }); // Left by an agent that was killed.
      await attempt();
    });
    if (process.platform !== "win32") await chmod(path, 0o600);
  } catch (error) {
    if (!inUse(error)) throw unwritable(dataFolder, error);
    throw new RigdeckError(
      "in-use",
      `Another agent is running on ${dataFolder}: stop it, or give this one its own --data.`,
    );
  }
}

/**
 * Answers people at the rig's own computer, with no broker. The socket is also the data folder's lock:
 * the system frees it however the agent ends. Gives the function that closes it.
 */
export async function serveLocally(
  dataFolder: string,
  answer: (request: LocalRequest) => Promise<unknown>,
): Promise<() => void> {
  const server = createServer(async (socket) => {
    const reply = await replyTo(async () => answer(LocalRequest.parse(await readMessage(socket))));
    socket.end(`${JSON.stringify(reply)}\n`);
  });
  await listen(server, await socketPath(dataFolder), dataFolder);
  return () => server.close();
}

/** Asks the agent that runs on this folder: `status`, or any command. */
export async function askLocally(dataFolder: string, request: LocalRequest): Promise<unknown> {
  const socket = connect(await socketPath(dataFolder));
  socket.write(`${JSON.stringify(request)}\n`);
  const reply = await readMessage(socket)
    .then(CommandReply.parse, (cause: unknown) => {
      const message =
        codeOf(cause) === "EACCES"
          ? `The agent on ${dataFolder} belongs to another user: run this as that user.`
          : `No agent answers on ${dataFolder}: check --data, or start it with "rigdeck agent".`;
      throw new RigdeckError("unreachable", message, { cause });
    })
    .finally(() => socket.destroy());
  if (!reply.ok) throw new RigdeckError(reply.code, reply.message);
  return reply.output;
}
