import { access, constants, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { writeImpedanceCsv } from "@rigdeck/formats";
import {
  channelSettings,
  formatCount,
  formatHertz,
  formatOhms,
  type Impedance,
  messageOf,
  RigdeckError,
  type Settings,
} from "@rigdeck/protocol";
import { measureElectrodes } from "@rigdeck/rig-agent";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson, printTable } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";
import type { BoardFlags, SettingsFlags } from "./board-options.ts";
import { chooseBoard } from "./choose-board.ts";
import { chooseSettings } from "./choose-settings.ts";
import { troubleShower } from "./watch-job.ts";

interface ImpedanceFlags extends BoardFlags, SettingsFlags {
  out?: string;
  force?: boolean;
  channels?: string;
  json?: boolean;
}

/** Before the test, so that nobody's measurement is lost to a mistyped path. */
async function checkDestination(path: string, force = false): Promise<void> {
  const there = await stat(path).catch(() => undefined);
  if (there ? !there.isFile() : /[\\/]$/.test(path))
    throw new RigdeckError("unwritable", `${path} is not a plain file: name a CSV file to write.`);
  if (there && !force)
    throw new RigdeckError("exists", `${path} exists: choose another name, or add --force.`);
  const folder = dirname(resolve(path));
  await access(folder, constants.W_OK).catch(() => {
    throw new RigdeckError("unwritable", `Cannot write to ${folder}: make that folder, or choose another.`);
  });
}

async function saveCsv(path: string, impedances: Impedance[], settings: Settings): Promise<void> {
  const channels = impedances.map(({ channel, ohms, degrees }) => {
    const { customName, enabled } = channelSettings(settings, channel);
    return {
      nativeName: channel,
      customName: customName ?? channel,
      port: `Port ${channel[0]}`,
      enabled,
      magnitudeOhms: ohms,
      phaseDegrees: degrees,
    };
  });
  const partial = `${path}.partial`;
  try {
    await writeFile(partial, writeImpedanceCsv({ frequencyHz: impedances[0]!.frequencyHz, channels }));
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    throw new RigdeckError("unwritable", `Cannot write ${path} (${messageOf(cause)}): choose another path.`, {
      cause,
    });
  }
}

export async function impedance(flags: ImpedanceFlags): Promise<void> {
  const { board, rateHz } = await chooseBoard(flags);
  const patch = await chooseSettings(flags, rateHz);
  if (flags.out) await checkDestination(flags.out, flags.force);
  const progress = new Progress("Measuring");
  const trouble = troubleShower(progress);
  const { impedances, settings } = await measureElectrodes({
    board,
    settings: patch,
    channels: flags.channels?.toUpperCase().match(/[^\s,;]+/g) ?? undefined,
    signal: interruptSignal(),
    onEvent: () => {}, // Whatever goes wrong here also fails the command, with the same words.
    onStatus({ state, warnings }) {
      trouble.warnings(warnings.filter(({ code }) => code !== "disk-low"));
      if (state.kind === "measuring-impedance") progress.update(state.fractionDone);
    },
  }).finally(() => progress.clear());

  if (flags.out) await saveCsv(flags.out, impedances, settings);
  if (flags.json) return printJson(impedances);
  if (!flags.out)
    printTable(
      impedances.map(({ channel, ohms, degrees }) => [channel, formatOhms(ohms), `${Math.round(degrees)}°`]),
    );
  const what = `${formatCount(impedances.length, board.emulator ? "emulated electrode" : "electrode")} at ${formatHertz(impedances[0]!.frequencyHz)}`;
  console.log(`Measured ${what}${flags.out ? ` into ${printable(flags.out)}` : ""}.`);
}
