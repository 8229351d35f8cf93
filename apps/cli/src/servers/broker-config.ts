import { configureNodes } from "@rigdeck/console";
import { printJson, printTable } from "../terminal/output.ts";

interface Options {
  data: string;
  out: string;
  nodes: string;
  json?: boolean;
}

export async function runBrokerConfig({ data, out, nodes, json }: Options): Promise<void> {
  const brokers = await configureNodes({ dataFolder: data, outFolder: out, nodes });
  if (json) return printJson(brokers);
  console.log(
    'Copy each folder to its computer, keep it private, and run "nats-server -c server.conf" in it:\n',
  );
  printTable(
    brokers.map(({ url, folder }) => [url, folder]),
    "  ",
  );
  console.log(`\nThen start the console with --broker ${brokers.map(({ url }) => url).join(",")}`);
}
