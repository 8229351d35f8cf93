import {
  type CommandName,
  type CommandOutput,
  type CommandRequest,
  commands,
  formatBytes,
  formatCount,
  formatDuration,
  formatElapsed,
  formatRate,
  parseDuration,
  RigStatus,
  type SessionLabels,
  sessionOf,
} from "@rigdeck/protocol";
import { askLocally } from "@rigdeck/rig-agent";
import { printable, printJson, printTable } from "../terminal/output.ts";
import { userName } from "./user.ts";

interface LocalFlags {
  data: string;
  json?: boolean;
}

async function command<Name extends CommandName>(
  flags: LocalFlags,
  name: Name,
  input: CommandRequest<Name>,
  say: (output: CommandOutput<Name>) => string,
): Promise<void> {
  const output = commands[name].output.parse(await askLocally(flags.data, { name, input, by: userName() }));
  if (flags.json) printJson(output);
  else console.log(printable(say(output as CommandOutput<Name>)));
}

function statusRows({
  rig,
  emulated,
  state,
  sampleRateHz,
  enabledChannels,
  disk,
  outputs,
  warnings,
}: RigStatus): string[][] {
  const session = sessionOf(state);
  const on = [
    ...outputs.highLines.map((line) => `TTL ${line} high`),
    ...outputs.comparators.map((dac) => `comparator ${dac} on`),
    ...(typeof outputs.syncLine === "number" ? [`sync pulses on TTL ${outputs.syncLine}`] : []),
  ];
  const rows = [
    ["Rig", emulated ? `${rig} (emulated)` : rig],
    ["State", "reason" in state ? `${state.kind}: ${state.reason}` : state.kind],
    ["Signal", `${formatCount(enabledChannels, "channel")} at ${formatRate(sampleRateHz)}`],
  ];
  if (session) {
    const written = `${formatElapsed(session.samples / sampleRateHz)}, ${formatBytes(session.bytes)}, ${formatCount(session.gaps, "gap")}`;
    rows.push(["Session", `${written}, started by ${session.startedBy}`]);
  }
  rows.push(["Folder", session?.path ?? disk.folder]);
  if (disk.secondsLeft !== null) rows.push(["Disk", `room for ${formatDuration(disk.secondsLeft)}`]);
  rows.push(["Outputs", "reason" in state ? "unknown until the board is back" : on.join(", ") || "all off"]);
  return [...rows, ...warnings.map(({ message }) => ["Warning", message])];
}

export async function status(flags: LocalFlags): Promise<void> {
  const answer = RigStatus.parse(await askLocally(flags.data, { name: "status", input: {}, by: userName() }));
  if (flags.json) printJson(answer);
  else printTable(statusRows(answer));
}

export function start(
  flags: LocalFlags & Partial<SessionLabels> & { duration?: string; armed?: boolean },
): Promise<void> {
  const { subject, project, notes, duration, armed } = flags;
  const durationSeconds = duration === undefined ? null : parseDuration(duration);
  return command(
    flags,
    "start",
    { subject, project, notes, durationSeconds, armed },
    ({ path }) => `Recording to ${path}`,
  );
}

export function stop(flags: LocalFlags): Promise<void> {
  return command(
    flags,
    "stop",
    {},
    (ended) => `Stopped: ${ended.status}, ${formatCount(ended.samples, "sample")} in ${ended.path}`,
  );
}

export function mark(text: string, flags: LocalFlags): Promise<void> {
  return command(flags, "mark", { text }, ({ position }) =>
    position ? `Marked at sample ${position.timestamp}.` : "Marked.",
  );
}

export function trigger(flags: LocalFlags): Promise<void> {
  return command(flags, "trigger", {}, ({ message }) => message);
}

export function outputsOff(flags: LocalFlags): Promise<void> {
  return command(flags, "outputsOff", {}, () => "All TTL outputs and comparators are off.");
}
