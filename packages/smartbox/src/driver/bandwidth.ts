/** Intan's fits of a resistance to a cutoff: k · 10^(a₀ + a₁x + a₂x² + a₃x³) ohms, with x = log₁₀ Hz. */
type Fit = readonly [k: number, a0: number, a1: number, a2: number, a3?: number];

const RH1_FIT: Fit = [0.973, 8.0968, -1.1892, 0.04767];
const RH2_FIT: Fit = [1.0191, 8.1009, -1.0821, 0.03383];
const RL_FIT: Fit = [1.0061, 4.7351, -0.5916, 0.08482];
const RL_FIT_BELOW_4_HZ: Fit = [1.0061, 4.9391, -1.2088, 0.5698, 0.1442];
const RL_FIT_FROM_30_KOHM: Fit = [1.0061, 4.9873, -1.21, 0.3303];

/** The chip's adjustable resistors: ohms at the least, and the size and number of coarse and fine steps. */
const RH1 = { baseOhms: 2200, coarseOhms: 29_400, maxCoarse: 31, fineOhms: 600, maxFine: 63 };
const RH2 = { baseOhms: 8700, coarseOhms: 38_400, maxCoarse: 31, fineOhms: 763, maxFine: 63 };
const RL = { baseOhms: 3500, coarseOhms: 12_700, maxCoarse: 63, fineOhms: 175, maxFine: 127 };
const RL_EXTRA_OHMS = 3_000_000;

function ohmsFor([k, a0, a1, a2, a3 = 0]: Fit, hz: number) {
  const x = Math.log10(hz);
  return k * 10 ** (a0 + a1 * x + a2 * x ** 2 + a3 * x ** 3);
}

function hzFor([k, a0, a1, a2]: Fit, ohms: number) {
  const q = a0 - Math.log10(ohms / k);
  return 10 ** ((-a1 - Math.sqrt(a1 ** 2 - 4 * a2 * q)) / (2 * a2));
}

function nearestSteps({ baseOhms, coarseOhms, maxCoarse, fineOhms, maxFine }: typeof RL, ohms: number) {
  const count = (steps: number, most: number) => Math.max(0, Math.min(most, Math.ceil(steps)));
  const coarse = count((ohms - baseOhms + fineOhms / 2) / coarseOhms - 1, maxCoarse);
  const fine = count((ohms - baseOhms - coarse * coarseOhms) / fineOhms - 0.5, maxFine);
  return { coarse, fine, ohms: baseOhms + coarse * coarseOhms + fine * fineOhms };
}

/** The resistor steps for an upper cutoff, and the cutoff that they really give. */
export function upperCutoff(requestedHz: number) {
  const hz = Math.min(requestedHz, 30_000);
  const rh1 = nearestSteps(RH1, ohmsFor(RH1_FIT, hz));
  const rh2 = nearestSteps(RH2, ohmsFor(RH2_FIT, hz));
  return { rh1, rh2, hz: Math.sqrt(hzFor(RH1_FIT, rh1.ohms) * hzFor(RH2_FIT, rh2.ohms)) };
}

/** The resistor steps for a lower cutoff, and the cutoff that they really give. */
export function lowerCutoff(requestedHz: number) {
  const hz = Math.min(requestedHz, 1500);
  const extraStep = hz < 0.15;
  const resistor = { ...RL, baseOhms: RL.baseOhms + (extraStep ? RL_EXTRA_OHMS : 0) };
  const rl = nearestSteps(resistor, ohmsFor(hz < 4 ? RL_FIT_BELOW_4_HZ : RL_FIT, hz));
  return {
    rl,
    extraStep,
    hz: hzFor(rl.ohms < 30_000 ? RL_FIT : RL_FIT_FROM_30_KOHM, Math.max(rl.ohms, 5100)),
  };
}

/** The setting of the offset removal filter that is nearest on a log scale, and its cutoff. */
export function dspCutoff(requestedHz: number, sampleRateHz: number) {
  const distance = (hz: number) => Math.abs(Math.log(hz / requestedHz));
  return Array.from({ length: 15 }, (_, index) => {
    const setting = index + 1;
    return { setting, hz: (sampleRateHz * Math.log(2 ** setting / (2 ** setting - 1))) / (2 * Math.PI) };
  }).reduce((best, next) => (distance(next.hz) < distance(best.hz) ? next : best));
}
