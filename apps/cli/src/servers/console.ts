import {
  type ConsoleOptions,
  type NetworkOptions,
  type RunningConsole,
  startConsole,
} from "@rigdeck/console";
import { runUntilEnded } from "../operation/lifetime.ts";
import { withoutSecrets } from "../operation/log-file.ts";
import { printable, printJson } from "../terminal/output.ts";
import { surroundings } from "./surroundings.ts";

interface Options extends NetworkOptions {
  data: string;
  timezone?: string;
  logs?: string;
  json?: boolean;
}

function announce(lab: RunningConsole): void {
  const { outerUrl, brokerUrls, fingerprint } = lab;
  const ports = [...new Set(brokerUrls.map((url) => new URL(url).port))].join(", ");
  console.log(`The console is at ${outerUrl}, and its broker on port ${ports}. Ctrl-C ends it.`);
  if (fingerprint) console.log(`Its certificate authority has the SHA-256 fingerprint\n\n  ${fingerprint}`);
  const link = lab.createFirstAdminUrl();
  if (link)
    console.log(`\nMake the admin's account with this link, which works once, within a day:\n\n  ${link}\n`);
}

export function runConsole({ data, logs, json, ...options }: Options): Promise<void> {
  return runUntilEnded("console", { data, logs }, async (file) => {
    const log: ConsoleOptions["log"] = (message, { level = "warning", rig } = {}) => {
      file.write({ level, message, rig });
      if (level !== "info" || !json)
        surroundings.log(withoutSecrets(message.split("\n").map(printable).join("\n")));
    };
    const lab = await startConsole({ ...surroundings, ...options, dataFolder: data, log });
    try {
      const { url, brokerUrls, fingerprint } = lab;
      file.write({ level: "info", message: "The console is ready.", url, brokerUrls, fingerprint });
      if (json) printJson({ url, pid: process.pid, brokerUrls, fingerprint });
      else announce(lab);
    } catch (error) {
      await lab.close();
      throw error;
    }
    return lab;
  });
}
