import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT } from "@rigdeck/dsp";
import { SET_UP_BANK } from "./command-lists.ts";
import { DAC_COUNT, MANUAL_DAC_STREAM, PORTS } from "./endpoints.ts";
import { setStandardLists } from "./front-end.ts";
import { type FrameLayout, findChannel } from "./layout.ts";
import { type DacOutput, followedLine, hasComparators, type Outputs } from "./outputs.ts";
import type { Rhythm } from "./rhythm.ts";

/** The threshold of a DAC that is only listened to: no signal short of positive saturation reaches it. */
const PARKED_CODE = 0xffff;

const IDLE_HIGHPASS_HZ = 250;

/** A new channel takes this long to reach the comparator, and this many time constants to pass the filter. */
const SETTLING_FRAMES = 3;
const SETTLING_TIME_CONSTANTS = 10;
const MAX_SETTLING_MS = 250;

type DacPlan = ReturnType<typeof planDac>;

function planDac(dac: DacOutput | undefined, layout: FrameLayout, live: boolean) {
  const source = dac?.channel ? findChannel(layout, "amplifier", dac.channel) : undefined;
  const microvolts = dac?.thresholdMicrovolts ?? null;
  return {
    enabled: live && source !== undefined,
    stream: source?.stream ?? MANUAL_DAC_STREAM,
    channel: source?.chipChannel ?? 0,
    code: microvolts === null ? PARKED_CODE : AMPLIFIER_ZERO + Math.round(microvolts / MICROVOLTS_PER_COUNT),
    firesAbove: microvolts === null || microvolts >= 0,
  };
}

/** A new threshold alone is one latch, which is safe while the comparator is on its line. Nothing else is. */
const canStayOn = (before: DacPlan | undefined, after: DacPlan) =>
  before?.enabled === after.enabled &&
  before.stream === after.stream &&
  before.channel === after.channel &&
  before.firesAbove === after.firesAbove;

/**
 * Takes the board from one set of outputs to the next without a pulse that neither asks for.
 *
 * Between runs a comparator would keep its last sample, perhaps high for good, and during a scan or an
 * impedance test it would fire on what is not a signal. So all but the hand-set lines is on only when `live`.
 */
export class OutputStage {
  private applied?: { dacs: DacPlan[]; highpassHz: number | null; comparing: boolean };

  constructor(private readonly rhythm: Rhythm) {}

  async apply(outputs: Outputs, layout: FrameLayout, live: boolean) {
    const { rhythm, applied } = this;
    const dacs = Array.from({ length: DAC_COUNT }, (_, dac) => planDac(outputs.dacs[dac], layout, live));
    const comparing = live && hasComparators(outputs);
    const highpassHz = outputs.dacHighpassHz;
    const changing = [...dacs.entries()].filter(
      ([dac, plan]) => applied?.highpassHz !== highpassHz || !canStayOn(applied.dacs[dac], plan),
    );
    this.applied = undefined;

    for (const [dac, { stream, channel }] of changing) {
      rhythm.setDacEnabled(dac, false);
      rhythm.setDacSource(dac, stream, channel);
    }
    if (changing.length > 0) await rhythm.commit();
    await this.latch(outputs, dacs, live);
    if (comparing && (changing.length > 0 || !applied?.comparing)) await this.settle(highpassHz);

    for (const [dac, { enabled }] of dacs.entries()) rhythm.setDacEnabled(dac, enabled);
    rhythm.setManualDac(AMPLIFIER_ZERO);
    rhythm.setDacGain(outputs.dacGainExponent);
    rhythm.setNoiseSlicer(outputs.noiseSlicerSteps);
    rhythm.setComparatorsOnTtl(comparing);
    rhythm.setTtlOut(outputs.ttlOut);
    setStandardLists(rhythm, outputs.fastSettle === "on" ? SET_UP_BANK.fastSettle : SET_UP_BANK.plain);
    await rhythm.commit();
    this.applied = { dacs, highpassHz, comparing };
  }

  /** One transfer instead of dozens, for a pulse train beside a full stream. False if the rest is not in place. */
  async moveLines(ttlOut: number): Promise<boolean> {
    if (!this.applied) return false;
    this.rhythm.setTtlOut(ttlOut);
    await this.rhythm.commit();
    return true;
  }

  private async latch(
    { dacHighpassHz, fastSettle, headstageOutputs }: Outputs,
    dacs: DacPlan[],
    live: boolean,
  ) {
    const { rhythm } = this;
    for (const [dac, { code, firesAbove }] of dacs.entries())
      await rhythm.latchComparator(dac, code, firesAbove);
    await rhythm.latchDacHighpass(dacHighpassHz !== null, dacHighpassHz ?? IDLE_HIGHPASS_HZ);
    await rhythm.latchFastSettleInput(live ? followedLine(fastSettle) : null);
    for (const [index, port] of PORTS.entries()) {
      await rhythm.latchHeadstageOutput(index, live ? followedLine(headstageOutputs[port]) : null);
    }
  }

  private settle(highpassHz: number | null) {
    const filterSeconds = highpassHz === null ? 0 : SETTLING_TIME_CONSTANTS / (2 * Math.PI * highpassHz);
    const seconds = SETTLING_FRAMES / this.rhythm.sampleRateHz + filterSeconds;
    // One more, since a timer may fire up to a millisecond early.
    return this.rhythm.clock.sleep(Math.min(MAX_SETTLING_MS, Math.ceil(1000 * seconds) + 1));
  }
}
