import { DACS, type Outputs, PORTS, type Settings } from "@rigdeck/protocol";
import type { Outputs as BoardOutputs } from "@rigdeck/smartbox";

/** All that decides what the board puts out. */
export interface OutputRequest {
  settings: Settings;
  outputs: Outputs;
  /** For each DAC, the channel that it really gets. */
  dacChannels: (string | null)[];
}

export function boardOutputsOf({ settings, outputs, dacChannels }: OutputRequest): BoardOutputs {
  const { audio, fastSettle, ports, dacs } = settings;
  const following = (line: number | null) => (line === null ? "off" : { followTtl: line });
  return {
    dacs: DACS.map((dac, index) => ({
      channel: dacChannels[index] ?? null,
      thresholdMicrovolts: outputs.comparators.includes(dac) ? dacs[dac].thresholdMicrovolts : null,
    })),
    dacGainExponent: audio.gain,
    noiseSlicerSteps: audio.noiseSlicer,
    dacHighpassHz: audio.highPassHz,
    ttlOut: outputs.highLines.reduce((word, line) => word | (1 << line), 0),
    fastSettle: fastSettle.mode === "follow" ? following(fastSettle.line) : fastSettle.mode,
    headstageOutputs: Object.fromEntries(
      PORTS.map((port) => [port, following(ports[port].outputFollowsLine)]),
    ),
  };
}
