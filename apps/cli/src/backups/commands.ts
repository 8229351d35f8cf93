import type { Command } from "commander";
import { examples } from "../terminal/output.ts";

export function addBackupCommands(program: Command): void {
  program
    .command("backup")
    .description("copy the catalog, on the console's computer, while it runs or not")
    .requiredOption("--data <folder>", "the console's folder")
    .option("--out <path>", "a new file, or a folder for one (default: backups in the console's folder)")
    .option("--json", "print {path, bytes}")
    .addHelpText(
      "after",
      examples("rigdeck backup --data lab", "rigdeck backup --data lab --out /media/stick/"),
    )
    .action(async (options) => (await import("./backups.ts")).backUp(options));

  program
    .command("restore")
    .description("put a backup in the catalog's place, with the console stopped")
    .argument("<backup>", "a file that backup or the console has made")
    .requiredOption("--data <folder>", "the console's folder")
    .option("--json", "print {sessions, former}")
    .addHelpText(
      "after",
      examples("rigdeck restore lab/backups/daily-2026-03-14T031000.000Z.sqlite --data lab"),
    )
    .action(async (backup, options) => (await import("./backups.ts")).restore(backup, options));
}
