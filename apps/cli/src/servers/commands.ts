import { type Command, Option } from "commander";
import { UsageError } from "../terminal/failure.ts";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";
import { DEFAULT_PORT, MAX_DEMO_RIGS } from "./defaults.ts";

const portOption = (flag: string, description: string) =>
  new Option(`${flag} <port>`, description).argParser(wholeNumber(flag, 0, 65_535));

const dataOption = () =>
  new Option(
    "--data <folder>",
    "the console's folder: catalog, broker store and secrets",
  ).makeOptionMandatory();

function origin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.pathname === "/") return url.origin;
  throw new UsageError("--public-url must be an address without a path, like https://rigdeck.example.org.");
}

function addDemo(program: Command): void {
  program
    .command("demo")
    .description("run a whole lab on this computer, with emulated rigs")
    .option("--data <folder>", "where it keeps its catalog and recordings", "rigdeck-demo")
    .addOption(portOption("--port", `of the console; 0: a free one (default: ${DEFAULT_PORT} if free)`))
    .option(
      "--rigs <count>",
      "how many, of 32, 64 and 256 channels in turn",
      wholeNumber("--rigs", 0, MAX_DEMO_RIGS),
      3,
    )
    .option("--signal <source>", "neural, counter, or an Intan recording to replay", "neural")
    .option("--no-examples", "record no example sessions at the first start")
    .option("--json", "print {url, signInUrl, token} once every rig is online")
    .addHelpText(
      "after",
      examples("rigdeck demo", "rigdeck demo --rigs 1 --signal mouse-12_240301_101500.rhd"),
    )
    .action(async (options) => (await import("./demo.ts")).runDemo(options));
}

function addConsole(program: Command): void {
  program
    .command("console")
    .description("run the lab's console and its broker")
    .addOption(dataOption())
    .addOption(portOption("--port", "of the pages and the API; 0: a free one").default(DEFAULT_PORT))
    .option("--host <address>", "to listen on; 0.0.0.0 lets other computers in, over TLS", "127.0.0.1")
    .option("--public-url <url>", "by which others reach it, for links and join tokens", origin)
    .option("--timezone <name>", "of schedules, like Europe/Berlin; remembered (default: this computer's)")
    .option("--logs <folder>", "for console.log (default: logs in the data folder)")
    .option("--json", "print {url, pid} when ready")
    .optionsGroup("Encryption:")
    .option("--tls-cert <file>", "the lab's own certificate (default: one that the console makes)")
    .option("--tls-key <file>", "its key, unless that file holds it")
    .option("--tls", "encrypt on loopback and behind a proxy too")
    .option("--behind-proxy", "a reverse proxy ends TLS at --public-url")
    .optionsGroup("Broker:")
    .option("--broker-host <address>", "for its own broker to listen on (default: --host)")
    .addOption(portOption("--broker-port", "of its own broker (default: a free one at first, then the same)"))
    .addOption(
      new Option("--broker <urls>", "use a nats-server or a cluster that runs apart").conflicts([
        "brokerPort",
        "brokerHost",
      ]),
    )
    .option("--public-broker <urls>", "by which rigs reach the broker, if that differs")
    .addHelpText(
      "after",
      examples(
        "rigdeck console --data lab",
        "rigdeck console --data lab --host 0.0.0.0 --broker-port 4222 --public-url https://lab-server:4700",
      ),
    )
    .action(async (options) => (await import("./console.ts")).runConsole(options));
}

function addBrokerConfig(program: Command): void {
  program
    .command("broker-config")
    .description("configure a nats-server, or a cluster, that runs apart from the console")
    .addOption(dataOption())
    .requiredOption("--nodes <addresses>", "one broker, or three or more with commas between")
    .requiredOption("--out <folder>", "where a folder for each is written")
    .option("--json", "print [{url, folder}]")
    .addHelpText(
      "after",
      examples("rigdeck broker-config --data lab --nodes nats-a,nats-b,nats-c --out brokers"),
    )
    .action(async (options) => (await import("./broker-config.ts")).runBrokerConfig(options));
}

function addToken(program: Command): void {
  program
    .command("token")
    .description("make credentials, on the console's computer")
    .command("create")
    .description("make a token for RIGDECK_TOKEN, the sign-in page or Authorization: Bearer")
    .addOption(dataOption())
    .addOption(
      new Option("--role <role>", "what it may do").choices(["admin", "operator", "viewer"]).default("admin"),
    )
    .option("--name <name>", "shown beside what is done with it (default: your user name)")
    .option("--expires <duration>", "how long it lasts, like 90d (default: until it is revoked)")
    .option("--json", "print {token}")
    .addHelpText("after", examples("rigdeck token create --data lab --role operator --name Maria"))
    .action(async (options) => (await import("./token.ts")).runTokenCreate(options));
}

export function addServerCommands(program: Command): void {
  addDemo(program);
  addConsole(program);
  addToken(program);
  addBrokerConfig(program);
}
