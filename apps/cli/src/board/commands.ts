import type { Command } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";
import { withBoardFlags, withSavingFlags, withSettingsFlags } from "./board-options.ts";

const BUFFER_FLAG = [
  "--buffer <seconds>",
  "how long the disk may stall without loss (default: 20)",
  wholeNumber("--buffer", 2, 100),
] as const;

function addAgent(program: Command): void {
  const command = program
    .command("agent")
    .summary("run a rig")
    .description(
      "Run this computer's board as a rig of a lab. It keeps looking for its board and its broker, and records without the broker.",
    )
    .requiredOption(
      "--data <folder>",
      "holds the rig's identity and settings, and its sessions unless --out is given",
    )
    .option("--join <token>", 'from "rigdeck rigs add NAME"; needed the first time only')
    .option("--out <folder>", "where sessions are recorded")
    .option("--spare-out <folder>", "on another disk: takes over when that one is full or fails")
    .option(...BUFFER_FLAG)
    .option("--logs <folder>", "for agent.log (default: logs in the data folder)")
    .option("--json", "print one JSON line once the rig is online");
  withBoardFlags(withSavingFlags(command))
    .addHelpText(
      "after",
      examples(
        "rigdeck agent --data rig --join rigdeck1_eyJj...",
        "rigdeck agent --data rig --out D:\\recordings --serial 1418000ABC",
      ),
    )
    .action(async (flags) => (await import("./agent.ts")).runAgent(flags));
}

function addRecord(program: Command): void {
  const command = program
    .command("record")
    .summary("record one session, with no console")
    .description(
      "Record one session from the attached board into a new folder under --out. Exits with 1 unless it is complete.",
    )
    .requiredOption("--out <folder>", "where the session's folder is made")
    .requiredOption("--duration <duration>", "such as 90s, 15m or 12h")
    .option("--armed", "record only around triggers, as set in --settings")
    .option("--subject <text>", "the animal or preparation")
    .option("--project <text>", "the project")
    .option("--notes <text>", "anything else to keep with the session")
    .option(...BUFFER_FLAG)
    .option("--json", "print the session as JSON");
  withBoardFlags(withSavingFlags(command))
    .addHelpText(
      "after",
      examples(
        "rigdeck record --out data --duration 15m --rate 30k --subject rat-7",
        "rigdeck record --out data --duration 10s --emulate 64",
      ),
    )
    .action(async (flags) => (await import("./record.ts")).record(flags));
}

function addImpedance(program: Command): void {
  const command = program
    .command("impedance")
    .summary("measure the electrodes")
    .description(
      "Measure the impedance of the attached board's electrodes, and print them or save them as Intan's CSV.",
    )
    .option("--out <file>", "the CSV file to write")
    .option("--force", "replace that file if it exists")
    .option("--frequency <hz>", "the test frequency (default: 1000)")
    .option("--channels <names>", "native names with commas between them (default: all)")
    .option("--json", "print the results as JSON");
  withBoardFlags(withSettingsFlags(command))
    .addHelpText(
      "after",
      examples(
        "rigdeck impedance --out rat-7.csv",
        "rigdeck impedance --channels A-000,A-001 --frequency 500",
      ),
    )
    .action(async (flags) => (await import("./impedance.ts")).impedance(flags));
}

function addLocal(program: Command): void {
  const local = program
    .command("local")
    .summary("control this computer's rig with no network")
    .description(
      "Talk to the agent on this computer through its local socket. It needs neither console nor broker.",
    )
    .addHelpText(
      "after",
      examples(
        "rigdeck local status --data rig",
        'rigdeck local mark "lights off" --data rig',
        "rigdeck local outputs-off --data rig",
      ),
    );
  const add = (name: string, description: string) =>
    local
      .command(name)
      .description(description)
      .requiredOption("--data <folder>", "the agent's data folder")
      .option("--json", "print the answer as JSON");
  const work = () => import("./local.ts");

  add("status", "show what the rig is doing").action(async (flags) => (await work()).status(flags));
  add("start", "start recording")
    .option("--duration <duration>", "such as 90s, 15m or 12h (default: until stopped)")
    .option("--armed", "record only around triggers")
    .option("--subject <text>", "the animal or preparation")
    .option("--project <text>", "the project")
    .option("--notes <text>", "anything else to keep with the session")
    .action(async (flags) => (await work()).start(flags));
  add("stop", "stop recording").action(async (flags) => (await work()).stop(flags));
  add("mark <text...>", "add a marker to the session").action(async (words, flags) =>
    (await work()).mark(words.join(" "), flags),
  );
  add("trigger", "trigger an armed session now").action(async (flags) => (await work()).trigger(flags));
  add("outputs-off", "turn all TTL outputs and comparators off").action(async (flags) =>
    (await work()).outputsOff(flags),
  );
}

export function addBoardCommands(program: Command): void {
  addAgent(program);
  addLocal(program);
  addRecord(program);
  addImpedance(program);
}
