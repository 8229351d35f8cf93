import { type Command, Option } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";
import type { ExportFlags } from "./export-run.ts";

const FORMATS = `
Formats:
  raw          int16 for spike sorters in the file DEST, described in DEST.json
  nwb          NWB 2 with every signal, in the file DEST
  mat          the variables of Intan's MATLAB reader, in the file DEST
  neuroscope   .dat and .xml in the folder DEST
  traditional, per-signal, per-channel
               Intan's own layouts, in the folder DEST`;

const gather = (list: string, earlier: string[] = []) => [
  ...earlier,
  ...list.split(",").filter((term) => term.trim()),
];

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("Export a recording for a spike sorter, NWB, MATLAB or NeuroScope, or to another layout")
    .argument("<path>", "an .rhd or .rhs file, or a folder with a recording or session under it")
    .requiredOption("--to <format>", "raw, nwb, mat, neuroscope, traditional, per-signal or per-channel")
    .requiredOption("--out <dest>", "the file or folder to write")
    .option("--force", "replace files of the same name")
    .option("--json", "print {files, warnings}")
    .optionsGroup("What to export:")
    .option(
      "--recording <n>",
      "which of several recordings, from 1",
      wholeNumber("--recording", 1, 1_000_000),
    )
    .option("--all", "every recording, each under its own name in the folder DEST")
    .option("--channels <list>", "such as A-000..A-015,B,adc; default: all", gather)
    .option("--start <time>", "from this long after the first sample, such as 90s")
    .option("--end <time>", "up to this long after the first sample")
    .addOption(new Option("--duration <time>", "this much from the start").conflicts("end"))
    .optionsGroup("Amplifier channels:")
    .option("--notch", "apply the notch that the header names (the default for mat)")
    .option("--no-notch", "leave the samples as stored (the default otherwise)")
    .option("--notch-hz <hz>", "apply a notch at 50 or 60 Hz, whatever the header names")
    .option("--upsample <2>", "double the rate with a cubic spline")
    .option("--lfp <hz>", "low-pass and thin to about this rate")
    .option("--probe <file>", "site positions: probeinterface JSON, or CSV of channel, x and y")
    .optionsGroup("Metadata (by default from session.json and the file's name):")
    .option("--start-time <time>", "of the first sample, such as 2014-06-12T14:30:00")
    .option("--timezone <zone>", "of a start time without one, such as Europe/Berlin")
    .option("--align-to <session>", "put times on this session's axis (raw, nwb, mat); see rigdeck align")
    .option("--subject <id>", "the animal")
    .option("--species <name>", 'such as "Mus musculus"')
    .option("--sex <sex>", "male, female, other or unknown")
    .option("--birth-date <date>", "such as 2024-03-31")
    .option("--experimenter <name>", "who recorded it")
    .option("--description <text>", "of the session")
    .addHelpText("after", FORMATS)
    .addHelpText(
      "after",
      examples(
        "rigdeck export night/ --to raw --out sorting/night.dat --probe probe.json",
        "rigdeck export m12_140612_143000.rhd --to nwb --out m12.nwb --timezone Europe/Berlin --subject m12",
        "rigdeck export night/ --to mat --out lfp.mat --lfp 1000 --channels A-000..A-015 --start 2h --duration 1h",
        "rigdeck export triggered/ --all --to traditional --out episodes/",
      ),
    )
    .action(async (path: string, flags: ExportFlags) =>
      (await import("./export-run.ts")).runExport(path, flags),
    );
}
