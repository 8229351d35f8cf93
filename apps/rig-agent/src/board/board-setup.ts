import type { Chip } from "@rigdeck/formats";
import {
  type ActualSettings,
  type BoardFacts,
  PORTS,
  type PortReport,
  type RigChannel,
  RigdeckError,
  type Settings,
  type Warning,
} from "@rigdeck/protocol";
import {
  actualSampling,
  type Board,
  checkImpedanceFrequency,
  type FrameLayout,
  type Sampling,
} from "@rigdeck/smartbox";

/** A board as it is now: what it is, what the scan found, and the rate that it was given. */
export interface BoardSetup {
  facts: BoardFacts;
  sampleRateHz: number;
  ports: PortReport[];
  chips: Chip[];
  channels: RigChannel[];
  warnings: Warning[];
}

export function channelsOf(layout: FrameLayout): RigChannel[] {
  return layout.channels.map(({ nativeName, type, port, nativeOrder }) => ({
    name: nativeName,
    type,
    port,
    nativeOrder,
  }));
}

export function setupOf({ headstages, layout }: Board, facts: BoardFacts): BoardSetup {
  const amplifiers = layout.channels.filter(({ type }) => type === "amplifier");
  const chips = layout.chips.map(({ stream }, index) => {
    const own = amplifiers.filter(
      (channel) => channel.stream >= stream && channel.stream < (layout.chips[index + 1]?.stream ?? Infinity),
    );
    return { port: own[0]!.port!, amplifiers: own.length };
  });
  const ports = headstages.ports.map((report) => ({
    port: report.port,
    chips: report.chips.map(({ model }) => model),
    amplifierChannels: report.amplifierChannels,
    cableDelay: report.delay,
    cableLengthMetres: report.cableMeters,
  }));
  // The supply is watched while the board runs, which is newer than the scan.
  const warnings = headstages.warnings.filter(({ code }) => code !== "low-supply");
  return { facts, sampleRateHz: layout.sampleRateHz, ports, chips, channels: channelsOf(layout), warnings };
}

export function samplingOf({ sampling: { rateHz, ...band }, ports }: Settings): Sampling {
  const manualCableDelays = Object.fromEntries(PORTS.map((port) => [port, ports[port].cableDelay]));
  return { sampleRateHz: rateHz, ...band, manualCableDelays };
}

export function actualSettings(settings: Settings): ActualSettings {
  const { lowerHz, upperHz, dspCutoffHz } = actualSampling(samplingOf(settings));
  const test = checkImpedanceFrequency(settings.impedance.frequencyHz, samplingOf(settings));
  return { lowerHz, upperHz, dspCutoffHz, impedanceFrequencyHz: test.usable ? test.frequencyHz : null };
}

export function needUsableImpedanceFrequency(settings: Settings): void {
  const test = checkImpedanceFrequency(settings.impedance.frequencyHz, samplingOf(settings));
  if (!test.usable) throw new RigdeckError("bad-value", test.reason);
}
