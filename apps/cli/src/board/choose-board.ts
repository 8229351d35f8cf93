import { existsSync } from "node:fs";
import { decodeText, openRecording, parseJson } from "@rigdeck/formats";
import { between, check, formatBytes, parseDuration, parseQuantity } from "@rigdeck/protocol";
import type { BoardChoice } from "@rigdeck/rig-agent";
import {
  EmulatedBoard,
  type EmulatedSignal,
  type EmulatorOptions,
  emulatedHeadstages,
  nearestSampleRate,
} from "@rigdeck/smartbox";
import { UsageError } from "../terminal/failure.ts";
import type { BoardFlags } from "./board-options.ts";
import { readSmallFile } from "./small-file.ts";

/** A replay is held in memory, since the board's thread may not wait for a disk. */
const MAX_REPLAY_BYTES = 2e9;

async function replayOf(path: string): Promise<{ signal: EmulatedSignal; rateHz: number }> {
  if (!existsSync(path))
    throw new UsageError(`--signal must be neural, counter or a recording, and there is no ${path}.`);
  const recording = await openRecording(path);
  const channels = recording.channels.amplifier.length;
  const bytes = 2 * channels * recording.samples;
  if (bytes === 0)
    throw new UsageError(`${path} has no amplifier samples to replay: choose another recording.`);
  if (bytes > MAX_REPLAY_BYTES) {
    throw new UsageError(
      `${path} holds ${formatBytes(bytes)}, and a replay at most ${formatBytes(MAX_REPLAY_BYTES)}: export a part of it first.`,
    );
  }
  const samples = new Int16Array(new SharedArrayBuffer(bytes));
  for await (const { start, rows, values } of recording.chunks())
    samples.set(values.subarray(0, rows * channels), start * channels);
  return {
    signal: { kind: "replay", channels, samples },
    rateHz: nearestSampleRate(recording.header.sampleRateHz),
  };
}

/** `KIND:key=value,...`, where `at` and `for` are durations. The emulator checks the rest. */
function parseFault(text: string): Record<string, unknown> {
  const [kind, fields = ""] = text.trim().split(":");
  const entries = fields
    .split(",")
    .filter(Boolean)
    .map((field) => {
      const [key = "", value = ""] = field.split("=").map((part) => part.trim());
      if (key === "at") return ["atSeconds", parseDuration(value)];
      if (key === "for") return ["durationSeconds", parseDuration(value)];
      return [key, value === "" || Number.isNaN(Number(value)) ? value : Number(value)];
    });
  return { ...Object.fromEntries(entries), kind };
}

async function readEmulatorFile(path: string): Promise<EmulatorOptions> {
  const what = "emulator file";
  const options = parseJson(decodeText(await readSmallFile(path), what), what);
  if (typeof options === "object" && options !== null && !Array.isArray(options)) return options;
  throw new UsageError(
    `${path} must hold a JSON object with any of headstages, signal, inputs and faults: see docs/emulator.md.`,
  );
}

/** The board that the flags mean, and the sample rate that a replayed recording suggests. */
export async function chooseBoard(flags: BoardFlags): Promise<{ board: BoardChoice; rateHz?: number }> {
  const { transport, serial, bitFile, library, boardId, lamps } = flags;
  const board = { transport, serial, bitFile, library, boardId, lamps };
  if (flags.emulate === undefined && flags.emulator === undefined) {
    const stray = (["signal", "speed", "fault"] as const).find((flag) => flags[flag] !== undefined);
    if (stray) throw new UsageError(`--${stray} is for an emulated board: add --emulate CHANNELS.`);
    return { board };
  }

  const emulator = flags.emulator ? await readEmulatorFile(flags.emulator) : {};
  if (flags.emulate !== undefined) emulator.headstages ??= emulatedHeadstages(parseQuantity(flags.emulate));
  if (flags.speed)
    emulator.speed = check(between(1, 1e6), parseQuantity(flags.speed.replace(/[x×]$/i, "")), "--speed");
  if (flags.fault)
    Object.assign(emulator, { faults: [emulator.faults ?? [], flags.fault.map(parseFault)].flat() });
  const named = flags.signal?.trim().toLowerCase();
  let rateHz: number | undefined;
  if (named === "neural" || named === "counter") emulator.signal = { kind: named };
  else if (flags.signal) ({ signal: emulator.signal, rateHz } = await replayOf(flags.signal));
  // Made once here only to refuse bad options now, as wrong usage, instead of later as a missing board.
  new EmulatedBoard(emulator);
  return { board: { ...board, emulator }, rateHz };
}
