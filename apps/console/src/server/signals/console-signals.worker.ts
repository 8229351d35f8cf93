import { parentPort, workerData } from "node:worker_threads";
import { SignalReader } from "@rigdeck/formats";
import { codeOf, messageOf } from "@rigdeck/protocol";
import type { Call, Reply } from "./signal-thread.ts";

const reader = new SignalReader(workerData);
const reply = (message: Reply) => parentPort!.postMessage(message);

parentPort!.on("message", ({ id, name, input }: Call) =>
  reader[name](input as never).then(
    (output) => reply({ id, output }),
    (error: unknown) => reply({ id, code: codeOf(error), message: messageOf(error) }),
  ),
);
