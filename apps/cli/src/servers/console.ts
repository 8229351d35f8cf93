import { once } from "node:events";
import { startConsole } from "@rigdeck/console";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printJson } from "../terminal/output.ts";
import { surroundings } from "./surroundings.ts";

interface Options {
  data: string;
  host: string;
  port: number;
  publicUrl?: string;
  brokerPort?: number;
  broker?: string;
  timezone?: string;
  json?: boolean;
}

export async function runConsole({ data, json, ...options }: Options): Promise<void> {
  const interrupted = once(interruptSignal(), "abort");
  const lab = await startConsole({ ...surroundings, ...options, dataFolder: data });
  try {
    const { url, brokerUrls } = lab;
    if (json) {
      printJson({ url, pid: process.pid, brokerUrls });
    } else {
      const link = lab.createFirstAdminUrl();
      console.log(`The console is at ${url}, and its broker at ${brokerUrls.join(", ")}. Ctrl-C ends it.`);
      if (link)
        console.log(
          `Make the admin's account with this link, which works once, within a day:\n\n  ${link}\n`,
        );
    }
    await interrupted;
  } finally {
    await lab.close();
  }
}
