import { Argument, type Command, Option } from "commander";
import { readEnvironment } from "../operation/environment.ts";
import { examples } from "../terminal/output.ts";
import type { Invocation } from "./install.ts";

const kindArgument = () => new Argument("<command>").choices(["console", "agent"]);

const commandOf = (program: Command, kind: string) =>
  program.commands.find((command) => command.name() === kind)!;

/** Lets the real command read its flags now, so that a mistyped one is not found by a service that cannot start. */
function understand(program: Command, kind: Invocation["kind"], args: string[]): Invocation {
  const command = commandOf(program, kind).action(() => {});
  return { kind, args, flags: command.parse(args, { from: "user" }).opts() };
}

function withManagerFlags(command: Command): Command {
  return command
    .option("--instance <name>", "tells apart several agents on one computer")
    .addOption(
      new Option("--manager <name>", "for --dry-run (default: this computer's)").choices([
        "systemd",
        "windows",
      ]),
    )
    .option("--dry-run", "show the files and commands, and change nothing")
    .option("--json", "print the steps as JSON");
}

export function addServiceCommands(program: Command): void {
  const service = program
    .command("service")
    .description("keep the console or an agent running, through crashes and reboots");
  const withItsFlags = (name: string, description: string) =>
    service
      .command(name)
      .description(description)
      .addArgument(kindArgument())
      .argument("[flags...]", "those of that command")
      .allowUnknownOption();

  withManagerFlags(withItsFlags("install", "start it now and at each boot, with systemd or on Windows"))
    .option("--user <name>", "who it runs as (default: you, also under sudo)")
    .addHelpText(
      "after",
      examples(
        "sudo rigdeck service install console --data lab --host 0.0.0.0",
        "sudo rigdeck service install agent --data rig-1 --out /data",
        "rigdeck service install agent --data rig-1 --dry-run",
      ),
    )
    .action(async (kind, args, flags) =>
      (await import("./install.ts")).install(understand(program, kind, args), flags),
    );
  withManagerFlags(service.command("uninstall").description("stop it and remove the service"))
    .addArgument(kindArgument())
    .action(async (kind, flags) => (await import("./install.ts")).uninstall(kind, flags));
  withItsFlags("run", "run it here, and start it again whenever it ends").action(async (kind, args) => {
    readEnvironment(commandOf(program, kind));
    await (await import("./keep-running.ts")).keepRunning(understand(program, kind, args));
  });
}
