import { parentPort } from "node:worker_threads";
import { Scanner } from "@rigdeck/formats";
import { codeOf, messageOf } from "@rigdeck/protocol";
import type { Call, Reply } from "./scan-sources.ts";

const scanner = new Scanner();
const reply = (message: Reply) => parentPort!.postMessage(message);

parentPort!.on("message", async ({ scanId, request }: Call) => {
  try {
    if (request) scanner.start(request);
    reply({ page: await scanner.nextPage(scanId) });
  } catch (error) {
    reply({ code: codeOf(error), message: messageOf(error) });
  }
});
