import {
  amplitudeOf,
  bestImpedanceRange,
  electrodeImpedance,
  IMPEDANCE_METHOD,
  type ImpedancePlan,
  meanResponse,
  planImpedanceTest,
  TEST_CAPACITORS_PF,
  type TestResponse,
  testResponse,
} from "@rigdeck/dsp";
import { BoardError } from "../board-error.ts";
import { chipOf, type StreamedChip } from "./channels.ts";
import { MAX_LIST_LENGTH, OUTPUT_BANK, SET_UP_BANK, SLOT, setUpList, testWaveList } from "./command-lists.ts";
import { CHANNELS_PER_STREAM, FRAMES_PER_BLOCK } from "./frame.ts";
import { type FrameLayout, findChannel } from "./layout.ts";
import { chipRegisters } from "./registers.ts";
import { chipAnswers } from "./replies.ts";
import type { Rhythm } from "./rhythm.ts";
import { actualSampling, type Sampling } from "./sampling.ts";
import { shortRun } from "./short-runs.ts";

export interface ImpedanceOptions {
  /** 1000 by default. The nearest frequency that divides the sample rate is used. */
  frequencyHz?: number;
  /** Native names of amplifier channels; all by default. */
  channels?: readonly string[];
  signal?: AbortSignal;
  /** Called with the share that is done, up to 1. */
  onProgress?: (fraction: number) => void;
}

export interface ImpedanceResult {
  method: string;
  desiredFrequencyHz: number;
  frequencyHz: number;
  /** In file order. */
  channels: { nativeName: string; ohms: number; degrees: number }[];
}

export type FrequencyCheck = { usable: true; frequencyHz: number } | { usable: false; reason: string };

/** A range is measured again and averaged while other signals reach this share of the test sine. */
const TOLERATED_DISTURBANCE = 0.015;
const MAX_RUNS_PER_RANGE = 8;

/** Whether impedance can be measured at a frequency with these settings, and at which one exactly. */
export function checkImpedanceFrequency(requestedHz: number, sampling: Partial<Sampling>): FrequencyCheck {
  const { sampleRateHz, lowerHz, upperHz, dspEnabled, dspCutoffHz } = actualSampling(sampling);
  const { frequencyHz, samplesPerPeriod } = planImpedanceTest(requestedHz, sampleRateHz);
  const leastHz = 1.5 * Math.max(lowerHz, dspEnabled ? dspCutoffHz : 0);
  const mostHz = upperHz / 1.5;
  const fitsRate = samplesPerPeriod >= 4 && samplesPerPeriod <= MAX_LIST_LENGTH;
  if (fitsRate && requestedHz >= leastHz && requestedHz <= mostHz) return { usable: true, frequencyHz };
  const fromHz = Math.ceil(Math.max(leastHz, sampleRateHz / MAX_LIST_LENGTH));
  const toHz = Math.floor(Math.min(mostHz, sampleRateHz / 4));
  const remedy =
    fromHz <= toHz ? `choose ${fromHz} to ${toHz} Hz, or change them` : "widen the band or raise the rate";
  return {
    usable: false,
    reason: `Impedance cannot be measured at ${requestedHz} Hz with this sample rate and bandwidth; ${remedy}.`,
  };
}

type Channel = FrameLayout["channels"][number];

/** Gets the board for one step, so that other calls, such as turning outputs off, can come between steps. */
type WithBoard = <Result>(step: (rhythm: Rhythm) => Promise<Result>) => Promise<Result>;

/** One measurement of a choice of electrodes. Making it checks the options; the board is untouched until `run`. */
export class ImpedanceTest {
  private readonly plan: ImpedancePlan;
  private readonly desiredFrequencyHz: number;
  private readonly channels: Channel[];
  private readonly chips: StreamedChip[];

  constructor(
    private readonly withBoard: WithBoard,
    private readonly layout: FrameLayout,
    private readonly sampling: Sampling,
    private readonly options: ImpedanceOptions,
  ) {
    this.desiredFrequencyHz = options.frequencyHz ?? 1000;
    const check = checkImpedanceFrequency(this.desiredFrequencyHz, sampling);
    if (!check.usable) throw new BoardError("bad-value", check.reason);
    this.plan = planImpedanceTest(this.desiredFrequencyHz, sampling.sampleRateHz);
    const chosen = options.channels?.map((name) => findChannel(layout, "amplifier", name));
    this.channels = layout.channels.filter(
      (channel) => chosen?.includes(channel) ?? channel.type === "amplifier",
    );
    this.chips = [...new Set(this.channels.map((channel) => chipOf(layout.chips, channel)))];
    if (this.channels.length === 0) {
      throw new BoardError(
        "bad-value",
        "There is no electrode to measure; connect a headstage and choose a channel.",
      );
    }
  }

  async run(): Promise<ImpedanceResult> {
    const { frequencyHz, sampleRateHz } = this.plan;
    const wave = testWaveList(frequencyHz, sampleRateHz);
    await this.withBoard((rhythm) => rhythm.upload(SLOT.output, OUTPUT_BANK.testWave, wave));
    const amplifiers = [...new Set(this.channels.map((channel) => this.amplifierOf(channel)))];
    const channels: ImpedanceResult["channels"] = [];
    for (const [done, amplifier] of amplifiers.entries()) {
      const group = this.channels.filter((channel) => this.amplifierOf(channel) === amplifier);
      for (const [index, impedance] of (await this.measure(amplifier, group)).entries()) {
        channels[this.channels.indexOf(group[index]!)] = {
          nativeName: group[index]!.nativeName,
          ...impedance,
        };
      }
      this.options.onProgress?.((done + 1) / amplifiers.length);
    }
    return { method: IMPEDANCE_METHOD, desiredFrequencyHz: this.desiredFrequencyHz, frequencyHz, channels };
  }

  /** The channel's number on its chip, 0 to 63. All chips test the same number at once. */
  private amplifierOf(channel: Channel) {
    return (
      channel.chipChannel + CHANNELS_PER_STREAM * (channel.stream - chipOf(this.layout.chips, channel).stream)
    );
  }

  private async measure(amplifier: number, group: Channel[]) {
    const electrodes = group.map(({ column }) => ({
      column,
      runs: TEST_CAPACITORS_PF.map((): TestResponse[] => []),
    }));
    const record = async (range: number) => {
      const frames = await this.testRun(amplifier, range);
      for (const { column, runs } of electrodes) runs[range]!.push(this.responseAt(frames, column));
    };
    for (const range of TEST_CAPACITORS_PF.keys()) await record(range);

    const impedances = [];
    for (const { runs } of electrodes) {
      const range = bestImpedanceRange(runs.map(meanResponse));
      const taken = runs[range]!;
      while (taken.length < MAX_RUNS_PER_RANGE && isDisturbed(meanResponse(taken))) await record(range);
      impedances.push(electrodeImpedance(meanResponse(taken), range, this.plan));
    }
    return impedances;
  }

  private responseAt(frames: Uint16Array, column: number) {
    const { wordsPerFrame } = this.layout;
    const codes = Uint16Array.from(
      { length: this.plan.samples },
      (_, row) => frames[row * wordsPerFrame + column]!,
    );
    return testResponse(codes, this.plan);
  }

  private async testRun(amplifier: number, range: number) {
    if (this.options.signal?.aborted) throw new BoardError("cancelled", "The impedance test was cancelled.");
    const list = setUpList(chipRegisters(this.sampling, { impedanceTest: { range, amplifier } }));
    const frames = await this.withBoard(async (rhythm) => {
      await rhythm.upload(SLOT.setUp, SET_UP_BANK.impedance, list);
      rhythm.setList(SLOT.setUp, SET_UP_BANK.impedance, FRAMES_PER_BLOCK);
      rhythm.setList(SLOT.output, OUTPUT_BANK.testWave, this.plan.samplesPerPeriod);
      rhythm.setLeds(1 << (amplifier % 8));
      return shortRun(rhythm, this.layout.streams, this.plan.samples);
    });
    const blocks = Array.from({ length: this.plan.samples / FRAMES_PER_BLOCK }, (_, block) => block);
    const lost = this.chips.find((chip) =>
      blocks.some((block) => !chipAnswers(frames, this.layout.streams, chip, block)),
    );
    if (!lost) return frames;
    throw new BoardError(
      "headstage-lost",
      `The headstage on line ${lost.line} does not answer; reseat it and measure again.`,
    );
  }
}

const isDisturbed = (response: TestResponse) =>
  response.disturbanceMicrovolts > TOLERATED_DISTURBANCE * amplitudeOf(response);
