import { type Command, Option } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";

const work = { settings: () => import("./settings.ts"), presets: () => import("./presets.ts") };

const writingFile = (command: Command) =>
  command
    .addOption(new Option("--out <file>", "write an .isf or, with any other ending, JSON").conflicts("json"))
    .option("--force", "overwrite that file");

const changingRigs = (command: Command) =>
  command
    .option("--dry-run", "only show what would change")
    .option("--json", "print each rig's result, with its differences");

export function addSettingsCommands(program: Command): void {
  const settings = program
    .command("settings")
    .description("read, change and compare rigs' settings")
    .addHelpText(
      "after",
      examples(
        "rigdeck settings get rig-1 sampling",
        "rigdeck settings get rig-1 --out rig-1.isf",
        "rigdeck settings set rig-1 sampling.upperHz=7.5kHz channels.A-007.enabled=off",
        "rigdeck settings apply rig-1.isf rig-2 rig-3 --dry-run",
        "rigdeck settings compare rig-1 rig-2 rig-3",
      ),
    );
  writingFile(settings.command("get"))
    .description("show a rig's settings, or save them to a file")
    .argument("<rig>")
    .argument("[setting]", "one value or part, like sampling.rateHz or saving")
    .option("--json", "print {version, revision, settings, actual}, or the one value or part")
    .action(async (rig, path, options) => (await work.settings()).getSettings(rig, path, options));
  changingRigs(settings.command("set"))
    .description("change some of a rig's settings")
    .argument("<rig>", "one rig, or several with commas between")
    .argument("<setting=value...>", "like sampling.rateHz=30k")
    .option(
      "--revision <number>",
      "refuse if someone has changed the same values since this revision",
      wholeNumber("--revision", 0, Number.MAX_SAFE_INTEGER),
    )
    .action(async (rig, assignments, options) =>
      (await work.settings()).setSettings(rig, assignments, options),
    );
  changingRigs(settings.command("apply"))
    .description("apply a settings file to rigs")
    .argument("<file>", "an .isf, or JSON with any part of the settings")
    .argument("<rigs...>")
    .action(async (file, rigs, options) => (await work.settings()).applySettings(file, rigs, options));
  settings
    .command("compare")
    .description("show the settings in which rigs differ")
    .argument("<rigs...>")
    .option("--json", "print {rigs, rows: [{path, values}], unavailable}")
    .action(async (rigs, options) => (await work.settings()).compareRigs(rigs, options));
}

export function addPresetCommands(program: Command): void {
  const presets = program
    .command("presets")
    .description("keep named parts of the settings, and apply them to rigs")
    .addHelpText(
      "after",
      examples(
        "rigdeck presets",
        "rigdeck presets save spikes sampling.rateHz=30k sampling.lowerHz=300",
        "rigdeck presets save sleep --from rig-1 --parts sampling,saving",
        "rigdeck presets apply sleep rig-2 rig-3 --dry-run",
      ),
    );
  presets
    .command("list", { isDefault: true })
    .description("list the presets, and the rigs that have them")
    .option("--json", "print [{name, patch, rigs, drifted, …}]")
    .action(async (options) => (await work.presets()).listPresets(options));
  writingFile(presets.command("show"))
    .description("show what a preset holds, or save it to a file")
    .argument("<name>")
    .option("--json", "print {name, patch, …}")
    .action(async (name, options) => (await work.presets()).showPreset(name, options));
  presets
    .command("save")
    .description("save a preset from values, a rig or a file")
    .argument("<name>")
    .argument("[setting=value...]", "like sampling.rateHz=30k; these win over the rig's or the file's")
    .addOption(new Option("--from <rig>", "take the --parts from this rig").conflicts("file"))
    .option("--file <file>", "take it from an .isf or JSON")
    .option("--parts <names>", "which parts of the rig's or the file's settings, like sampling,saving")
    .option("--replace", "overwrite a preset of that name")
    .option("--json", "print the preset")
    .action(async (name, assignments, options) =>
      (await work.presets()).savePreset(name, assignments, options),
    );
  changingRigs(presets.command("apply"))
    .description("apply a preset to rigs, leaving their other settings as they are")
    .argument("<name>")
    .argument("<rigs...>")
    .action(async (name, rigs, options) => (await work.presets()).applyPreset(name, rigs, options));
  presets
    .command("remove")
    .description("remove a preset; rigs keep their settings")
    .argument("<name>")
    .option("--json", "print {name}")
    .action(async (name, options) => (await work.presets()).removePreset(name, options));
}
