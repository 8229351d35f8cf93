import { win32 } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type ChannelSettings, DACS, PORTS, SAMPLE_RATES_HZ, SettingsPatch } from "@rigdeck/protocol";
import { type Channel, LAYOUTS, NOTCH_MODES } from "../header/header.ts";
import type { Isf } from "./isf.ts";
import { FIRST_ANALOG_SOURCE, PROGRAM_DEFAULTS } from "./settings-to-isf.ts";

/** Intan's program offers ±6400 µV, but the comparator's 16 bits end here. */
const MAX_THRESHOLD_MICROVOLTS = 6389;

/** Carries over all that Rigdeck has a setting for, and says what it has not. */
export function settingsFromIsf(isf: Isf): { settings: SettingsPatch; warnings: string[] } {
  const candidate = JSON.parse(JSON.stringify(toCandidate(isf), keepImpossibleNumbers));
  const refused = (SettingsPatch.safeParse(candidate).error?.issues ?? []).map(({ path, message }) => {
    const holder = path.slice(0, -1).reduce((tree, key) => tree?.[key], candidate);
    delete holder?.[path.at(-1)!];
    return `${path.join(".")} was not carried over: ${message}.`;
  });
  return { settings: SettingsPatch.parse(candidate), warnings: [...new Set(refused), ...remarksOn(isf)] };
}

/** The trip through JSON drops what an older version lacks. It must not turn NaN into null, which means "off". */
const keepImpossibleNumbers = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

/** The shortest decimal that is stored as this 32-bit float: 0.1 rather than 0.10000000149. */
function asTyped(stored: number): number {
  const decimals = [6, 7, 8].map((digits) => Number(stored.toPrecision(digits)));
  return decimals.find((decimal) => Math.fround(decimal) === stored) ?? stored;
}

/** The SmartBox manual also shows amplifier channels with two digits. */
const nativeName = (name: string) => name.replace(/^([A-D])-(\d\d)$/, "$1-0$2");

const byKey = <T>(keys: readonly string[], valueAt: (index: number) => T) =>
  Object.fromEntries(keys.map((key, index) => [key, valueAt(index)]));

/** Shaped like the settings, but not yet checked: an index outside its list gives NaN. */
function toCandidate(isf: Isf) {
  const { highPass, cableDelays, headstageOutputs, externalFastSettle } = isf;
  const highPassHz = highPass && (highPass.enabled ? asTyped(highPass.hertz) : null);
  // Whether digital outputs are saved is one option; the flags in their records mean nothing.
  const channels = isf.groups.flatMap((group) => group.channels).filter(({ type }) => type !== "digitalOut");
  return {
    sampling: {
      rateHz: SAMPLE_RATES_HZ[isf.sampleRateIndex] ?? Number.NaN,
      lowerHz: asTyped(isf.lowerHz),
      upperHz: asTyped(isf.upperHz),
      dspEnabled: isf.dspEnabled,
      dspCutoffHz: asTyped(isf.dspCutoffHz),
    },
    ports: byKey(PORTS, (port) => ({
      cableDelay: cableDelays && (cableDelays.enabled[port] ? cableDelays.delays[port] : null),
      outputFollowsLine:
        headstageOutputs && (headstageOutputs.enabled[port] ? headstageOutputs.lines[port] : null),
    })),
    channels: Object.fromEntries(
      channels.map((channel) => [nativeName(channel.name), toChannelSettings(channel)]),
    ),
    saving: {
      layout: isf.layoutIndex === undefined ? undefined : (LAYOUTS[isf.layoutIndex] ?? Number.NaN),
      splitMinutes: isf.minutesPerFile,
      baseName: win32.basename(isf.basePath).split(".")[0] || null,
      temperature: isf.saveTemperature,
      digitalOut: isf.saveDigitalOut,
    },
    notes: byKey(["1", "2", "3"], (note) => isf.notes[note]),
    display: { notchHz: NOTCH_MODES[isf.notchMode] ?? Number.NaN, highPassHz },
    impedance: { frequencyHz: asTyped(isf.impedance.desiredHz) },
    dacs: byKey(DACS, (dac) => ({
      channel: (isf.dacs[dac]!.enabled && nativeName(isf.dacs[dac]!.channel)) || null,
      thresholdMicrovolts: isf.thresholdsMicrovolts?.map(withinComparatorRange)[dac],
    })),
    audio: {
      gain: isf.dacGainIndex,
      noiseSlicer: isf.noiseSlicerIndex,
      highPassHz,
      lockToSelected: isf.dacFollowsSelection,
    },
    fastSettle: {
      mode: externalFastSettle?.enabled ? "follow" : isf.fastSettle ? "on" : "off",
      line: externalFastSettle?.line,
    },
    trigger: toTrigger(isf),
  };
}

/** An `.isf` always names a source. Left as the program starts, it was never chosen, and the rig keeps its own. */
function toTrigger({ trigger, afterTrigger }: Isf) {
  const isUntouched = (name: "trigger" | "afterTrigger", value: unknown) =>
    !value || isDeepStrictEqual(value, PROGRAM_DEFAULTS[name]);
  if (!trigger || (isUntouched("trigger", trigger) && isUntouched("afterTrigger", afterTrigger)))
    return undefined;
  const { source, activeLow, leadInSeconds } = trigger;
  return {
    ...(source < FIRST_ANALOG_SOURCE
      ? { source: "digital", line: source }
      : { source: "analog", input: source - FIRST_ANALOG_SOURCE }),
    polarity: activeLow ? "low" : "high",
    leadInSeconds,
    afterSeconds: afterTrigger?.seconds,
    saveSource: afterTrigger?.saveChannel,
  };
}

const withinComparatorRange = (microvolts: number) =>
  Math.max(-MAX_THRESHOLD_MICROVOLTS, Math.min(MAX_THRESHOLD_MICROVOLTS, microvolts));

function toChannelSettings({ spikeTrigger, ...channel }: Channel): ChannelSettings {
  return {
    enabled: channel.enabled,
    customName: channel.customName === channel.name ? null : channel.customName,
    customOrder: channel.customOrder === channel.nativeOrder ? null : channel.customOrder,
    thresholdMicrovolts: spikeTrigger.thresholdMicrovolts,
    scopeTrigger: spikeTrigger.source === "voltage" ? "threshold" : spikeTrigger.edge,
    scopeLine: spikeTrigger.digitalInput,
  };
}

function remarksOn(isf: Isf): string[] {
  const changed = (...names: (keyof typeof PROGRAM_DEFAULTS)[]) =>
    names.some((name) => isf[name] !== undefined && !isDeepStrictEqual(isf[name], PROGRAM_DEFAULTS[name]));
  const thresholds = isf.thresholdsMicrovolts ?? [];
  const remarks = [
    thresholds.some((microvolts, dac) => microvolts !== 0 && isf.dacs[dac]!.enabled) &&
      "The comparators' thresholds were carried over, but a file never turns comparators on; do that on the rig's page.",
    thresholds.some((microvolts) => microvolts !== withinComparatorRange(microvolts)) &&
      `Comparator thresholds were limited to the ±${MAX_THRESHOLD_MICROVOLTS} µV that the board can hold.`,
    isf.headstageOutputs?.enabled.includes(true) &&
      "A headstage's output is set to follow a TTL input; check what is wired to both.",
    /[\\/]/.test(isf.basePath) &&
      `The folder ${win32.dirname(isf.basePath)} was not carried over: each rig's computer chooses its own.`,
    changed("voltageScaleIndex", "timeScaleIndex", "plotPoints") &&
      "The scales and style of the plots were not carried over: each viewer chooses their own.",
    isf.groups.some((group) => group.channels.some((channel) => channel.impedanceOhms > 0)) &&
      "The stored impedances were not carried over; measure them again.",
  ];
  return remarks.filter((remark) => typeof remark === "string");
}
