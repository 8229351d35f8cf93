import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT } from "./units.ts";

/** The ranges and corrections are those of this version of Intan's program, the nearest to the SmartBox's. */
export const IMPEDANCE_METHOD = "Intan 1.41";

/** The chip's three series capacitors, each a range of test current. */
export const TEST_CAPACITORS_PF = [0.1, 1, 10] as const;

const TEST_DAC_PEAK_VOLTS = 128 * (1.225 / 256);
const CHIP_FARADS = 14e-12;
const BEST_MICROVOLTS = 250;
const LAG_SAMPLES = 3;
const TURN = 2 * Math.PI;

/** A test sine that fits the sample rate, and how long to record it. */
export interface ImpedancePlan {
  sampleRateHz: number;
  frequencyHz: number;
  samplesPerPeriod: number;
  /** The periods that are analysed. At least two more come first, to let the amplifier settle. */
  periods: number;
  /** Whole blocks of 60. */
  samples: number;
}

/** The test sine as an amplifier saw it, as a phasor in µV. */
export interface TestResponse {
  re: number;
  im: number;
  /** The amplitude at the frequencies beside it, which tells how far other signals may have moved it. */
  disturbanceMicrovolts: number;
}

export function planImpedanceTest(requestedHz: number, sampleRateHz: number): ImpedancePlan {
  const samplesPerPeriod = Math.round(sampleRateHz / requestedHz);
  const frequencyHz = sampleRateHz / samplesPerPeriod;
  const periods = Math.max(5, Math.round(0.02 * frequencyHz));
  const samples = 60 * Math.max(2, Math.ceil(((periods + 2) * samplesPerPeriod) / 60));
  return { sampleRateHz, frequencyHz, samplesPerPeriod, periods, samples };
}

/** Finds the test sine in one channel's unfiltered codes, which begin with the run. */
export function testResponse(codes: ArrayLike<number>, plan: ImpedancePlan): TestResponse {
  const { samplesPerPeriod, periods, samples } = plan;
  const first = samplesPerPeriod * (Math.floor(samples / samplesPerPeriod) - periods);
  const length = periods * samplesPerPeriod;
  const phasor = (cycles: number) => {
    let re = 0;
    let im = 0;
    for (let index = 0; index < length; index++) {
      const microvolts = MICROVOLTS_PER_COUNT * (codes[first + index]! - AMPLIFIER_ZERO);
      re += microvolts * Math.cos((TURN * cycles * index) / length);
      im -= microvolts * Math.sin((TURN * cycles * index) / length);
    }
    return { re: (2 * re) / length, im: (2 * im) / length };
  };
  const beside = [phasor(periods - 1), phasor(periods + 1)].map(amplitudeOf);
  return { ...phasor(periods), disturbanceMicrovolts: Math.hypot(...beside) / Math.SQRT2 };
}

export const amplitudeOf = ({ re, im }: { re: number; im: number }) => Math.hypot(re, im);

/** The mean of repeated runs, in which the test sine adds up and other signals do not. */
export function meanResponse(responses: TestResponse[]): TestResponse {
  const count = responses.length;
  return {
    re: responses.reduce((sum, { re }) => sum + re, 0) / count,
    im: responses.reduce((sum, { im }) => sum + im, 0) / count,
    disturbanceMicrovolts: Math.hypot(...responses.map((one) => one.disturbanceMicrovolts)) / count,
  };
}

/** Of the responses with the three capacitors, the one that is well above noise and well below saturation. */
export function bestImpedanceRange(responses: TestResponse[]) {
  const distances = responses.map((response) => Math.abs(Math.log(amplitudeOf(response) / BEST_MICROVOLTS)));
  return distances.indexOf(Math.min(...distances));
}

/** An electrode's impedance from its response in one range, an index into `TEST_CAPACITORS_PF`. */
export function electrodeImpedance(response: TestResponse, range: number, plan: ImpedancePlan) {
  const { frequencyHz, sampleRateHz, samplesPerPeriod } = plan;
  if (amplitudeOf(response) === 0) return { ohms: 0, degrees: 0 };
  const amperes = TURN * frequencyHz * TEST_CAPACITORS_PF[range]! * 1e-12 * TEST_DAC_PEAK_VOLTS;
  const forSteps = 1 + 18 / samplesPerPeriod ** 2;
  const measuredOhms = (1e-6 * amplitudeOf(response) * forSteps) / amperes;
  const measuredRadians = Math.atan2(response.im, response.re) + (TURN * LAG_SAMPLES) / samplesPerPeriod;

  // The chip's own capacitance lies in parallel, so it comes off the admittance.
  const conductance = Math.cos(measuredRadians) / measuredOhms;
  const susceptance = -Math.sin(measuredRadians) / measuredOhms - TURN * frequencyHz * CHIP_FARADS;
  const squared = conductance ** 2 + susceptance ** 2;

  // Intan's empirical correction, which matters below 15 kS/s.
  const bias = 1 + 10 * Math.exp(-sampleRateHz / 2500) * Math.cos((TURN * sampleRateHz) / 15_000);
  const resistance = conductance / squared / bias;
  const reactance = -susceptance / squared;
  return {
    ohms: Math.hypot(resistance, reactance),
    degrees: (360 * Math.atan2(reactance, resistance)) / TURN,
  };
}
