import { buildHeader, bytesPerSecond, type ChannelChanges, type Header } from "@rigdeck/formats";
import {
  channelSettings,
  type Impedance,
  type RigChannel,
  type Settings,
  syncChannels,
} from "@rigdeck/protocol";
import { actualSettings, type BoardSetup } from "../board/board-setup.ts";

function changesOf(
  { name, type }: RigChannel,
  settings: Settings,
  impedance: Impedance | undefined,
): ChannelChanges {
  const { enabled, customName, customOrder, thresholdMicrovolts, scopeTrigger, scopeLine } = channelSettings(
    settings,
    name,
  );
  return {
    enabled:
      (type === "digitalOut" ? settings.saving.digitalOut : enabled) ||
      syncChannels(settings.sync).includes(name),
    customName: customName ?? undefined,
    customOrder: customOrder ?? undefined,
    spikeTrigger: {
      source: scopeTrigger === "threshold" ? "voltage" : "digital",
      thresholdMicrovolts,
      digitalInput: scopeLine,
      edge: scopeTrigger === "falling" ? "falling" : "rising",
    },
    impedanceOhms: impedance?.ohms,
    impedancePhaseDegrees: impedance?.degrees,
  };
}

/** The header of a recording that would begin now. */
export function headerFor(
  settings: Settings,
  setup: BoardSetup | undefined,
  impedances: Impedance[],
): Header {
  const { sampling, saving, notes } = settings;
  const actual = actualSettings(settings);
  const measured = new Map(impedances.map((impedance) => [impedance.channel, impedance]));
  const channels = (setup?.channels ?? []).map((channel) => [
    channel.name,
    changesOf(channel, settings, measured.get(channel.name)),
  ]);
  const { lowerHz, upperHz, dspCutoffHz } = sampling;
  return buildHeader({
    sampleRateHz: sampling.rateHz,
    dspEnabled: sampling.dspEnabled,
    desired: { lowerHz, upperHz, dspCutoffHz, impedanceTestHz: settings.impedance.frequencyHz },
    actual: {
      lowerHz: actual.lowerHz,
      upperHz: actual.upperHz,
      dspCutoffHz: actual.dspCutoffHz,
      impedanceTestHz: actual.impedanceFrequencyHz ?? 0,
    },
    chips: setup?.chips ?? [],
    channels: Object.fromEntries(channels),
    notchHz: settings.display.notchHz,
    notes: Object.values(notes),
    saveTemperature: saving.temperature && saving.layout === "traditional",
    boardMode: setup?.facts.mode,
  });
}

const dataRates = new WeakMap<Settings, { setup: BoardSetup | undefined; rate: number }>();

/** It takes a whole header to tell, and is asked several times a second, so the answer is kept. */
export function dataRate(settings: Settings, setup: BoardSetup | undefined): number {
  const known = dataRates.get(settings);
  if (known && known.setup === setup) return known.rate;
  const rate = bytesPerSecond(headerFor(settings, setup, []), settings.saving.layout);
  dataRates.set(settings, { setup, rate });
  return rate;
}
