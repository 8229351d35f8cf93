import { type Command, Option } from "commander";
import { examples } from "../terminal/output.ts";

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check this computer and its board")
    .option("--out <dir>", "the folder that will hold recordings, whose disk is tested", ".")
    .option("--report <file>", "save the findings with a trace of the calls to the board")
    .option("--json", "print the findings as JSON")
    .option("--emulate <channels>", "check an emulated board instead", Number)
    .addOption(new Option("--transport <route>", "how to reach the board").choices(["usb", "library"]))
    .option("--serial <serial>", "which board, if there are several")
    .option("--bit-file <path>", "the SmartBox's main.bit")
    .option("--library <path>", "Opal Kelly's okFrontPanel library")
    .addHelpText(
      "after",
      examples(
        "rigdeck doctor --out /data/recordings",
        "rigdeck doctor --transport usb --report doctor.json",
        "rigdeck doctor --emulate 256",
      ),
    )
    .action(async (options) => (await import("./doctor.ts")).doctor(options));
}
