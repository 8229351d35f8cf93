import { ADC_COUNT, ADC_VOLTS_PER_COUNT } from "../driver/frame.ts";
import type { Connectors } from "./firmware.ts";
import type { InputScript, Wave } from "./options.ts";

/** Keeps an edge that is meant for a sample's exact time from falling on the next through rounding. */
const NUDGE_SECONDS = 1e-9;
const TTL_HIGH_VOLTS = 3.3;

type Level = (seconds: number, ttlOut: number) => number;

function levelOf(wave: Wave): Level {
  switch (wave.kind) {
    case "steps":
      return stepsOf(wave.steps);
    case "pulses":
      return (seconds) => {
        const since = seconds - wave.startSeconds;
        const inTrain = since >= 0 && since < (wave.count ?? Number.POSITIVE_INFINITY) * wave.periodSeconds;
        return inTrain && since % wave.periodSeconds < wave.widthSeconds ? wave.value : 0;
      };
    case "sine":
      return (seconds) => wave.offset + wave.amplitude * Math.sin(2 * Math.PI * wave.hz * seconds);
    case "loopback":
      return (_, ttlOut) => ((ttlOut >> wave.ttlOut) & 1) * TTL_HIGH_VOLTS;
  }
}

function stepsOf(given: { atSeconds: number; value: number }[]): Level {
  const steps = given.toSorted((a, b) => a.atSeconds - b.atSeconds);
  let passed = 0;
  return (seconds) => {
    if (passed > 0 && steps[passed - 1]!.atSeconds > seconds) passed = 0;
    while (passed < steps.length && steps[passed]!.atSeconds <= seconds) passed++;
    return passed > 0 ? steps[passed - 1]!.value : 0;
  };
}

/** The TTL and ADC inputs, played from a script. */
export class ScriptedInputs implements Connectors {
  private since: InputScript["since"] = "run";
  private ttl: { line: number; level: Level }[] = [];
  private adc: { input: number; level: Level }[] = [];

  constructor(
    script: InputScript,
    private readonly clockSecondsAt: (runSeconds: number) => number,
    private readonly seeTtlOut: (word: number) => void,
  ) {
    this.play(script);
  }

  play({ since, ttl, adc }: InputScript) {
    this.since = since;
    this.ttl = ttl.map(({ line, wave }) => ({ line, level: levelOf(wave) }));
    this.adc = adc.map(({ input, wave }) => ({ input, level: levelOf(wave) }));
  }

  ttlIn(runSeconds: number, ttlOut: number) {
    let word = 0;
    for (const { line, level } of this.ttl) {
      if (level(this.scriptSeconds(runSeconds), ttlOut) > 0) word |= 1 << line;
    }
    return word;
  }

  sample(runSeconds: number, ttlOut: number, words: Uint16Array, at: number) {
    this.seeTtlOut(ttlOut);
    for (let input = 0; input < ADC_COUNT; input++) words[at + input] = 0;
    for (const { input, level } of this.adc) {
      const code = Math.round(level(this.scriptSeconds(runSeconds), ttlOut) / ADC_VOLTS_PER_COUNT);
      words[at + input] = Math.max(0, Math.min(0xffff, code));
    }
    return this.ttlIn(runSeconds, ttlOut);
  }

  private scriptSeconds(runSeconds: number) {
    return (this.since === "run" ? runSeconds : this.clockSecondsAt(runSeconds)) + NUDGE_SECONDS;
  }
}
