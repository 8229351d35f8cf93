import {
  type ChannelSettings,
  channelSettings,
  DACS,
  PORTS,
  SAMPLE_RATES_HZ,
  type Settings,
} from "@rigdeck/protocol";
import { buildSignalGroups, type Chip } from "../header/build-header.ts";
import { type Channel, LAYOUTS, NOTCH_MODES } from "../header/header.ts";
import { type Isf, serialiseIsf } from "./isf.ts";

/** What Intan's program starts with, for its plots and its trigger. */
export const PROGRAM_DEFAULTS = {
  voltageScaleIndex: 3,
  timeScaleIndex: 4,
  plotPoints: false,
  pages: [4, 3, 5, 5, 5, 5].map((plotCountIndex) => ({ plotCountIndex, firstPlot: 0 })),
  trigger: { source: 0, activeLow: false, leadInSeconds: 1 },
  afterTrigger: { seconds: 1, saveChannel: true },
} satisfies Partial<Isf>;

/** Trigger sources below this are the TTL inputs. */
export const FIRST_ANALOG_SOURCE = 16;

const DEFAULT_HIGH_PASS_HZ = 250;

/**
 * A version 1.5 `.isf` for the SmartBox's or Intan's program, and what it could not hold. It lists the channels
 * of `chips`, the headstages attached: that program keeps a port's channels only if their number is unchanged.
 */
export function writeSettingsIsf(
  settings: Settings,
  chips: readonly Chip[],
): { bytes: Uint8Array; warnings: string[] } {
  const isf = toIsf(settings, chips);
  const listed = new Set(isf.groups.flatMap((group) => group.channels.map((channel) => channel.name)));
  const absent = Object.keys(settings.channels).filter((name) => !listed.has(name));
  const warnings = [
    settings.probe.length > 0 &&
      "An .isf has no place for the probe map; save the settings as JSON to keep it.",
    settings.display.highPassHz !== settings.audio.highPassHz &&
      "An .isf has one high-pass for the display and the DACs; it holds that of the DACs.",
    settings.trigger.source === "spike-rate" &&
      "An .isf cannot trigger on a spike rate; it names a TTL input instead.",
    absent.length > 0 &&
      `The settings of channels that are not attached, such as ${absent[0]}, are left out.`,
  ];
  return { bytes: serialiseIsf(isf), warnings: warnings.filter((warning) => warning !== false) };
}

function toIsf(settings: Settings, chips: readonly Chip[]): Isf {
  const { sampling, saving, audio, fastSettle, impedance, trigger } = settings;
  const ports = PORTS.map((port) => settings.ports[port]);
  const dacs = DACS.map((dac) => settings.dacs[dac]);
  return {
    ...PROGRAM_DEFAULTS,
    version: { major: 1, minor: 5 },
    groups: buildSignalGroups(chips).map((group) => ({
      ...group,
      channels: group.channels.map((channel) =>
        withSettings(channel, channelSettings(settings, channel.name)),
      ),
    })),
    sampleRateIndex: SAMPLE_RATES_HZ.indexOf(sampling.rateHz),
    notchMode: NOTCH_MODES.indexOf(settings.display.notchHz),
    basePath: saving.baseName ? `${saving.baseName}.rhd` : "",
    minutesPerFile: saving.splitMinutes,
    dspEnabled: sampling.dspEnabled,
    dspCutoffHz: sampling.dspCutoffHz,
    lowerHz: sampling.lowerHz,
    upperHz: sampling.upperHz,
    impedance: {
      desiredHz: impedance.frequencyHz,
      // The test wave's period is a whole number of samples.
      actualHz: sampling.rateHz / Math.max(1, Math.round(sampling.rateHz / impedance.frequencyHz)),
      valid: true,
    },
    trigger: {
      source: trigger.source === "analog" ? FIRST_ANALOG_SOURCE + trigger.input : trigger.line,
      activeLow: trigger.polarity === "low",
      leadInSeconds: Math.ceil(trigger.leadInSeconds),
    },
    afterTrigger: { seconds: Math.ceil(trigger.afterSeconds), saveChannel: trigger.saveSource },
    dacGainIndex: audio.gain,
    noiseSlicerIndex: audio.noiseSlicer,
    dacs: dacs.map(({ channel }) => ({ enabled: channel !== null, channel: channel ?? "" })),
    fastSettle: fastSettle.mode === "on",
    notes: Object.values(settings.notes),
    saveTemperature: saving.temperature,
    layoutIndex: LAYOUTS.indexOf(saving.layout),
    dacFollowsSelection: audio.lockToSelected,
    thresholdsMicrovolts: dacs.map((dac) => dac.thresholdMicrovolts),
    saveDigitalOut: saving.digitalOut,
    highPass: { enabled: audio.highPassHz !== null, hertz: audio.highPassHz ?? DEFAULT_HIGH_PASS_HZ },
    externalFastSettle: { enabled: fastSettle.mode === "follow", line: fastSettle.line },
    headstageOutputs: {
      enabled: ports.map((port) => port.outputFollowsLine !== null),
      lines: ports.map((port) => port.outputFollowsLine ?? 0),
    },
    cableDelays: {
      enabled: ports.map((port) => port.cableDelay !== null),
      delays: ports.map((port) => port.cableDelay ?? 0),
    },
  };
}

function withSettings(channel: Channel, settings: ChannelSettings): Channel {
  return {
    ...channel,
    // Intan's program marks every digital output as enabled; one option decides whether they are saved.
    enabled: channel.type === "digitalOut" || settings.enabled,
    customName: settings.customName ?? channel.name,
    customOrder: settings.customOrder ?? channel.nativeOrder,
    spikeTrigger: {
      source: settings.scopeTrigger === "threshold" ? "voltage" : "digital",
      thresholdMicrovolts: settings.thresholdMicrovolts,
      digitalInput: settings.scopeLine,
      edge: settings.scopeTrigger === "falling" ? "falling" : "rising",
    },
  };
}
