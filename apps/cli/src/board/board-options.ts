import { type Command, Option } from "commander";
import { wholeNumber } from "../terminal/whole-number.ts";

export interface BoardFlags {
  transport?: "usb" | "library";
  serial?: string;
  bitFile?: string;
  library?: string;
  boardId?: number;
  lamps?: boolean;
  emulate?: string;
  signal?: string;
  speed?: string;
  fault?: string[];
  emulator?: string;
}

export interface SettingsFlags {
  settings?: string;
  rate?: string;
  lower?: string;
  upper?: string;
  dsp?: string;
  layout?: string;
  split?: string;
  name?: string;
  frequency?: string;
}

/** The flags of every command that opens a board. `chooseBoard` reads them. */
export function withBoardFlags(command: Command): Command {
  return command
    .optionsGroup("Board:")
    .addOption(
      new Option("--transport <route>", "how to reach it (default: by platform)").choices(["usb", "library"]),
    )
    .option("--serial <number>", "which board, if this computer has several")
    .option("--bit-file <path>", "the SmartBox's main.bit (default: looked for in the usual places)")
    .option("--library <path>", "the maker's okFrontPanel library (default: likewise)")
    .option(
      "--board-id <id>",
      "accept firmware with this id beside Intan's 500",
      wholeNumber("--board-id", 0, 65_535),
    )
    .option("--lamps", "show ports and runs on TTL outputs 11 to 15, as Intan's program does")
    .optionsGroup("Emulated board:")
    .option("--emulate <channels>", "use an emulated board with 0 to 256 channels, in steps of 16")
    .option("--signal <source>", "neural (default), counter, or the path of a recording to replay")
    .option("--speed <factor>", "run this many times faster than real time")
    .option(
      "--fault <fault>",
      "such as unplug:at=5s,for=2s or clock-error:ppm=50; may be repeated",
      (fault, faults: string[] = []) => [...faults, fault],
    )
    .option("--emulator <file>", "JSON with headstages, planted signals, scripted inputs and faults");
}

/** `chooseSettings` reads them. */
export function withSettingsFlags(command: Command): Command {
  return command
    .optionsGroup("Settings:")
    .option("--settings <file>", "an .isf or JSON settings file, which the flags below overrule")
    .option("--rate <hz>", "samples per second, 1000 to 30000 (default: 20000)")
    .option("--lower <hz>", "lower bandwidth (default: 0.1)")
    .option("--upper <hz>", "upper bandwidth (default: 7500)")
    .option("--dsp <hz>", 'cutoff of the offset removal, or "off" (default: 1)');
}

export function withSavingFlags(command: Command): Command {
  return withSettingsFlags(command)
    .option("--layout <layout>", "traditional (default), per-signal or per-channel")
    .option(
      "--split <duration>",
      "length of each file in the traditional layout, in whole minutes (default: 1m)",
    )
    .option("--name <base>", "the start of each file's name");
}
