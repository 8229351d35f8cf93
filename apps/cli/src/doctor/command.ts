import type { Command } from "commander";
import { withBoardFlags } from "../board/board-options.ts";
import { examples } from "../terminal/output.ts";

export function addDoctorCommand(program: Command): void {
  const command = program
    .command("doctor")
    .summary("check this computer and its board")
    .description(
      "Check Node, the clock, the disk, both transports, main.bit and the board. Exits with 1 if a check fails.",
    )
    .option("--out <folder>", "where sessions will be recorded; its disk is tested", ".")
    .option("--report <file>", "save the findings with a trace of the calls to the board")
    .option("--json", "print the findings as JSON");
  withBoardFlags(command)
    .addHelpText(
      "after",
      examples(
        "rigdeck doctor --out /data/recordings",
        "rigdeck doctor --transport usb --report doctor.json",
        "rigdeck doctor --emulate 256",
      ),
    )
    .action(async (flags) => (await import("./doctor.ts")).doctor(flags));
}
