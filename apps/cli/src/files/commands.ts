import { type Command, InvalidArgumentError } from "commander";
import { examples } from "../terminal/output.ts";

function recordingNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text.trim())) throw new InvalidArgumentError("Recordings are numbered from 1.");
  return Number(text);
}

export function addFileCommands(program: Command): void {
  program
    .command("inspect")
    .summary("describe a recording")
    .description(
      "Describe a recording: one file, or a folder with its pieces joined. It is quick at any size.",
    )
    .argument("<path>", "an .rhd or .rhs file, or a folder")
    .option("--recording <n>", "which one, if the folder holds several", recordingNumber)
    .option("--all", "describe each of them")
    .option("--json", "print one JSON object, or with --all a list of them")
    .addHelpText(
      "after",
      examples("rigdeck inspect rat7_240309_143000.rhd", "rigdeck inspect data/rat7 --recording 2 --json"),
    )
    .action(async (path, options) => (await import("./inspect.ts")).inspect(path, options));

  program
    .command("verify")
    .summary("check recordings for damage")
    .description(
      "Read everything under a path and check its structure, timestamps and checksums. Exits with 1 if anything is wrong, a gap included.",
    )
    .argument("<path>", "a file, a session or any folder of them")
    .option("--json", "print the result as JSON")
    .addHelpText("after", examples("rigdeck verify data/rat7", "rigdeck verify archive --json"))
    .action(async (path, options) => (await import("./verify.ts")).verifyPath(path, options));

  program
    .command("align")
    .summary("put the sessions of several rigs on one time axis")
    .description(
      "Print each recording's offset and drift against a reference: from sync pulses if both saved them, and else approximately, from their fits to the console's clock.",
    )
    .argument("<path...>", "session folders, or a folder that holds a group")
    .option("--reference <rig-or-folder>", "default: the session that sent the pulses, or else the earliest")
    .option("--json", "print {reference, alignments, warnings}")
    .addHelpText(
      "after",
      examples("rigdeck align night-12/", "rigdeck align rat7/ rat8/ --reference rig-2 --json"),
    )
    .action(async (paths, options) => (await import("./align.ts")).align(paths, options));

  program
    .command("repair")
    .summary("copy damaged recordings so that other readers open them")
    .description(
      "Copy recordings so that other readers accept them: whole blocks, equal lengths and a new file at each gap. The original is only read.",
    )
    .argument("<path>", "a file or a folder")
    .requiredOption("--out <folder>", "a new or empty folder for the copy")
    .option("--json", "print the result as JSON")
    .addHelpText("after", examples("rigdeck repair rat7_240309_143000.rhd --out repaired"))
    .action(async (path, options) => (await import("./repair.ts")).repairPath(path, options));
}
