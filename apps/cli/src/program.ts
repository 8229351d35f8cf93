import { Command } from "commander";
import { version } from "../../../package.json";
import { addBackupCommands } from "./backups/commands.ts";
import { addBoardCommands } from "./board/commands.ts";
import { addCatalogCommands } from "./catalog/commands.ts";
import { addClientCommands } from "./client/commands.ts";
import { addDoctorCommand } from "./doctor/command.ts";
import { addFileCommands } from "./files/commands.ts";
import { addExportCommand } from "./files/export-command.ts";
import { readEnvironment } from "./operation/environment.ts";
import { addScheduleCommands } from "./schedule/commands.ts";
import { addServerCommands } from "./servers/commands.ts";
import { addServiceCommands } from "./service/commands.ts";
import { refuseEmptyPaths } from "./terminal/empty-paths.ts";

// Commands are declared here and import their work only when they run, which keeps start-up short.
export const program = new Command("rigdeck")
  .description("Run all of a lab's NeuroNexus SmartBox rigs from one place.")
  .version(version)
  .exitOverride()
  .hook("preSubcommand", (_program, command) => readEnvironment(command))
  .hook("preAction", (_program, command) => refuseEmptyPaths(command))
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, "rigdeck: ")) });

addServerCommands(program.commandsGroup("Run a lab:"));
addServiceCommands(program);
addBackupCommands(program);
addClientCommands(program.commandsGroup("Control a lab (set RIGDECK_URL and RIGDECK_TOKEN):"));
addScheduleCommands(program);
addCatalogCommands(program.commandsGroup("Find and describe recordings (with the same two variables):"));
addBoardCommands(program.commandsGroup("Use the board on this computer:"));
addDoctorCommand(program);
addFileCommands(program.commandsGroup("Work with files:"));
addExportCommand(program);
