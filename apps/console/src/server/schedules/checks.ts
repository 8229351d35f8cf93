import { buildHeader, bytesPerSecond } from "@rigdeck/formats";
import {
  applyPatch,
  channelSettings,
  formatBytes,
  formatCount,
  messageOf,
  type RigDetail,
  type ScheduleOrders,
  type Settings,
  sessionOf,
} from "@rigdeck/protocol";
import type { Presence } from "../rigs/fleet.ts";
import type { Run } from "./outcomes.ts";
import { overlap, type Span } from "./rule.ts";
import type { PlannedRun } from "./runs.ts";
import { formatMoment, type LabTime } from "./times.ts";

const SMALLEST_CHIP = 16;

type Preset = NonNullable<ScheduleOrders["preset"]>;

/** A `clash` keeps a schedule from being saved; the others warn. */
export interface Problem {
  rig: string;
  code:
    | "clash"
    | "rig-offline"
    | "no-board"
    | "headstages"
    | "preset"
    | "disk"
    | "busy"
    | "unconfirmed"
    | "not-cancelled";
  message: string;
}

/** What the checks of one rig go by. */
export interface Evidence extends LabTime {
  rig: Readonly<Presence>;
  detail: RigDetail | undefined;
  /** All that it is still to record, by start. */
  runs: Run[];
  ordersOf(scheduleId: string): ScheduleOrders | undefined;
}

const problem = ({ rig }: Evidence, code: Problem["code"], message: string): Problem[] => [
  { rig: rig.name, code, message },
];

export function clashWith(other: Span & { scheduleName: string }, rig: string, zone: string): Problem {
  const [from, to] = [formatMoment(other.startUtcMs, zone), formatMoment(other.endUtcMs, zone)];
  const message = `This clashes on ${rig} with "${other.scheduleName}", from ${from} to ${to}: choose another time, or move or skip that run.`;
  return { rig, code: "clash", message };
}

export function checkClash(evidence: Evidence, run: PlannedRun): Problem[] {
  const other = evidence.runs.find((each) => each.plannedId !== run.plannedId && overlap(each, run));
  return other ? [clashWith(other, run.rig, evidence.zone)] : [];
}

export function checkPresence(evidence: Evidence): Problem[] {
  const { name, online, status, lastSeenUtcMs } = evidence.rig;
  if (!online || !status) {
    const since = lastSeenUtcMs
      ? `has been offline since ${formatMoment(lastSeenUtcMs, evidence.zone)}`
      : "has never been online";
    return problem(
      evidence,
      "rig-offline",
      `${name} ${since}: it learns of changes only once it is connected.`,
    );
  }
  const { state } = status;
  if (state.kind !== "no-board" && state.kind !== "faulted") return [];
  return problem(evidence, "no-board", `${name} cannot record now. ${state.reason}`);
}

/** Whether a person's session is in the way of a run that starts soon. */
export function checkBusy(evidence: Evidence, run: PlannedRun): Problem[] {
  const { name, online, status } = evidence.rig;
  const session = online && status ? sessionOf(status.state) : null;
  if (!session || session.scheduleId !== null) return [];
  const { plannedSeconds, startedAt, startedBy } = session;
  if (plannedSeconds !== null && Date.parse(startedAt) + plannedSeconds * 1000 <= run.startUtcMs) return [];
  const waits = evidence.ordersOf(run.scheduleId)?.ifBusy !== "take-over";
  const result = waits ? "will wait until that is stopped" : "will stop that session";
  return problem(evidence, "busy", `${startedBy} is recording on ${name}: "${run.scheduleName}" ${result}.`);
}

/** The headstage channels that a preset counts on: those it saves, puts on a probe or sends to a DAC. */
function channelsNamedBy({ patch }: Preset): string[] {
  const names = [
    ...Object.entries(patch.channels ?? {}).flatMap(([name, channel]) =>
      channel?.enabled === false ? [] : [name],
    ),
    ...(patch.probe ?? []).map(({ channel }) => channel),
    ...Object.values(patch.dacs ?? {}).flatMap((dac) => dac.channel ?? []),
  ];
  return [...new Set(names)].filter((name) => /^[A-D]-/.test(name)).sort();
}

/** A preset that lists a whole chip or more is taken to list all the headstages that it was made for. */
function checkExtraHeadstages(evidence: Evidence, { channels }: RigDetail, preset: Preset): Problem[] {
  const listed = preset.patch.channels ?? {};
  const amplifiers = channels.filter(({ type }) => type === "amplifier");
  const unknown = amplifiers.filter(({ name }) => !listed[name]);
  if (unknown.length < SMALLEST_CHIP || amplifiers.length - unknown.length < SMALLEST_CHIP) return [];
  const message = `${evidence.rig.name} has ${formatCount(unknown.length, "channel")} that the preset "${preset.name}" does not know (${unknown[0]!.name} to ${unknown.at(-1)!.name}): check its ports, or choose another preset.`;
  return problem(evidence, "headstages", message);
}

export function checkHeadstages(evidence: Evidence, { preset }: ScheduleOrders): Problem[] {
  const { rig, detail } = evidence;
  if (!detail?.board) return [];
  if (!detail.channels.some(({ type }) => type === "amplifier"))
    return problem(evidence, "headstages", `${rig.name} has no headstage: plug one in and rescan its ports.`);
  if (!preset) return [];
  try {
    applyPatch(detail.settings, preset.patch);
  } catch (error) {
    return problem(
      evidence,
      "preset",
      `The preset "${preset.name}" does not fit ${rig.name}. ${messageOf(error)}`,
    );
  }
  const present = new Set(detail.channels.map(({ name }) => name));
  const absent = channelsNamedBy(preset).filter((name) => !present.has(name));
  if (absent.length === 0) return checkExtraHeadstages(evidence, detail, preset);
  const which = absent.length > 3 ? `${absent[0]} to ${absent.at(-1)}` : absent.join(", ");
  const message = `The preset "${preset.name}" uses ${formatCount(absent.length, "channel")} that the headstages of ${rig.name} lack (${which}): check its ports, or choose another preset.`;
  return problem(evidence, "headstages", message);
}

function dataRate({ ports, channels, actual }: RigDetail, settings: Settings): number {
  const { sampling, saving } = settings;
  const bandwidth = { ...actual, impedanceTestHz: 0 };
  const enabled = channels.map(({ name, type }) => [
    name,
    { enabled: type === "digitalOut" ? saving.digitalOut : channelSettings(settings, name).enabled },
  ]);
  const header = buildHeader({
    sampleRateHz: sampling.rateHz,
    dspEnabled: sampling.dspEnabled,
    actual: bandwidth,
    desired: bandwidth,
    chips: ports.flatMap(({ port, chips, amplifierChannels }) =>
      chips.map(() => ({ port, amplifiers: amplifierChannels / chips.length })),
    ),
    channels: Object.fromEntries(enabled),
  });
  return bytesPerSecond(header, saving.layout);
}

function rateUnder(detail: RigDetail, preset: ScheduleOrders["preset"]): number {
  try {
    return dataRate(detail, applyPatch(detail.settings, preset?.patch ?? {}));
  } catch {
    // A preset that does not fit is a problem of its own.
    return dataRate(detail, detail.settings);
  }
}

/** Warns of the first run in question by whose end all that is planned has outgrown the free space. */
export function checkDisk(evidence: Evidence, inQuestion: (run: PlannedRun) => boolean): Problem[] {
  const { rig, detail, nowUtcMs, zone } = evidence;
  if (!rig.status || !detail) return [];
  const { freeBytes, folder } = rig.status.disk;
  if (freeBytes === null)
    return problem(evidence, "disk", `${rig.name} cannot reach its folder ${folder}: check that disk.`);

  const rates = new Map<string | undefined, number>();
  let preset: ScheduleOrders["preset"] = null;
  let neededBytes = 0;
  for (const run of evidence.runs) {
    // A preset stays on the rig after its run.
    preset = evidence.ordersOf(run.scheduleId)?.preset ?? preset;
    const rate = rates.get(preset?.name) ?? rateUnder(detail, preset);
    rates.set(preset?.name, rate);
    // What an armed run will write cannot be known.
    if (!run.armed) neededBytes += (rate * (run.endUtcMs - Math.max(run.startUtcMs, nowUtcMs))) / 1000;
    if (neededBytes <= freeBytes || !inQuestion(run)) continue;
    const message = `${rig.name} has ${formatBytes(freeBytes)} free, and needs ${formatBytes(neededBytes)} for all that is planned up to ${formatMoment(run.endUtcMs, zone)}: make room on its disk before then.`;
    return problem(evidence, "disk", message);
  }
  return [];
}
