import type { Command } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";

const work = () => import("./triggers.ts");

export function addTriggerCommands(program: Command): void {
  program
    .command("trigger")
    .description("trigger armed rigs now; exits with 1 if one drops it")
    .argument("<rigs...>")
    .option("--json", "print each rig's result")
    .addHelpText("after", examples("rigdeck start rig-1 --armed", "rigdeck trigger rig-1"))
    .action(async (rigs, options) => (await work()).fire(rigs, options));

  const routes = program
    .command("routes")
    .description("pass one rig's triggers on to others")
    .addHelpText(
      "after",
      examples(
        "rigdeck routes add rig-1 rig-2 rig-3",
        "rigdeck routes add rig-1 rig-4 --mark",
        "rigdeck routes log",
      ),
    );
  routes
    .command("list", { isDefault: true })
    .description("list the routes")
    .option("--json", "print [{from, to, action}]")
    .action(async (options) => (await work()).listRoutes(options));
  routes
    .command("add <from> <to...>")
    .description("let triggers on one rig start recordings on others that are armed")
    .option("--mark", "only add a marker there")
    .action(async (from, to, options) => (await work()).addRoutes(from, to, options));
  routes
    .command("remove <from> <to>")
    .description("remove a route")
    .action(async (from, to) => (await work()).removeRoute(from, to));
  routes
    .command("log")
    .description("show what fired, newest first")
    .option("--limit <count>", "how many at most", wholeNumber("--limit", 1, 1000), 30)
    .option("--json", "print [{rig, causeUtcMs, outcome, message, …}]")
    .action(async (options) => (await work()).showLog(options));
}
