import type { Command } from "commander";
import { examples } from "../terminal/output.ts";
import { addAlertCommands } from "./alert-commands.ts";
import { addPresetCommands, addSettingsCommands } from "./settings-commands.ts";
import { addTriggerCommands } from "./trigger-commands.ts";

const RESULTS_AS_JSON = "print each rig's result: [{rig, ok, output}] or [{rig, ok, code, message}]";

function addRigs(program: Command): void {
  const rigs = program
    .command("rigs")
    .description("list, add, rename, revoke or remove the lab's rigs")
    .addHelpText("after", examples("rigdeck rigs", "rigdeck rigs --json", "rigdeck rigs add rig-4"));
  rigs
    .command("list", { isDefault: true })
    .description("list the rigs and their states")
    .option("--json", "print [{name, online, state, emulated, …}]")
    .action(async (options) => (await import("./rigs.ts")).listRigs(options));
  rigs
    .command("add")
    .description("make the token with which a rig's computer joins; it works once, within a day")
    .argument("<name>", "lower-case letters, digits and hyphens")
    .option("--replace", "for a rig that has joined: its old computer is shut out once the token is used")
    .option("--json", "print {joinToken}")
    .addHelpText("after", examples("rigdeck rigs add rig-4"))
    .action(async (name, options) => (await import("./rigs.ts")).addRig(name, options));
  rigs
    .command("rename <name> <new-name>")
    .description("give a rig at rest another name; its past sessions keep the old one")
    .action(async (name, to) => (await import("./rigs.ts")).renameRig(name, to));
  rigs
    .command("revoke <name>")
    .description("shut a rig's computer out; it goes on recording by itself")
    .action(async (name) => (await import("./rigs.ts")).revokeRig(name));
  rigs
    .command("remove <name>")
    .description("take a rig that is revoked or has never joined off the list")
    .action(async (name) => (await import("./rigs.ts")).removeRig(name));
}

function addRecording(program: Command): void {
  program
    .command("start")
    .description("start recording; several rigs start as one group")
    .argument("<rigs...>")
    .option("--duration <time>", "like 90s, 15m or 12h (default: until stopped)")
    .option("--armed", "record only around triggers")
    .option("--resume-outputs", "turn TTL outputs and comparators on again after a fault")
    .option("--subject <text>", "the animal or preparation")
    .option("--project <text>", "the project that it belongs to")
    .option("--notes <text>", "anything else")
    .option("--json", RESULTS_AS_JSON)
    .addHelpText(
      "after",
      examples("rigdeck start rig-1", "rigdeck start rig-1 rig-2 --duration 12h --project sleep"),
    )
    .action(async (rigs, options) => (await import("./recording.ts")).start(rigs, options));
  program
    .command("stop")
    .description("stop recording, and wait until the files are closed")
    .argument("<rigs...>")
    .option("--json", RESULTS_AS_JSON)
    .addHelpText("after", examples("rigdeck stop rig-1 rig-2"))
    .action(async (rigs, options) => (await import("./recording.ts")).stop(rigs, options));
  program
    .command("mark")
    .description("add a marker to a running session")
    .argument("<rig>", "one rig, or several with commas between")
    .argument("<text>", "in quotes if it has spaces")
    .option("--json", RESULTS_AS_JSON)
    .addHelpText(
      "after",
      examples('rigdeck mark rig-1 "drug given"', 'rigdeck mark rig-1,rig-2 "lights off"'),
    )
    .action(async (rig, text, options) => (await import("./recording.ts")).mark([rig], text, options));
}

export function addClientCommands(program: Command): void {
  addRigs(program);
  addRecording(program);
  addTriggerCommands(program);
  addAlertCommands(program);
  addSettingsCommands(program);
  addPresetCommands(program);
}
