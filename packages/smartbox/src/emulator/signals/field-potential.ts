import type { Random } from "./random.ts";

/** Where a probe, from its first site (0) to its last (1), passes the layer of cell bodies. */
export const CELL_LAYER_DEPTH = 0.35;

const LOCAL_SOURCES = 6;
const RIPPLE_SECONDS = 0.12;
const TURN = 2 * Math.PI;

export const bell = (distance: number, width: number) => Math.exp(-0.5 * (distance / width) ** 2);

/** The µV that one unit of each source raises at a depth, in the order of `FieldPotential.sources`. */
function profileAt(depth: number) {
  const belowLayer = depth - CELL_LAYER_DEPTH;
  const thetaMicrovolts = 70 + 130 * bell(depth - 0.8, 0.22) - 25 * bell(belowLayer - 0.08, 0.1);
  const thetaLag = Math.PI / (1 + Math.exp(-(belowLayer - 0.12) / 0.09));
  return [
    thetaMicrovolts * Math.cos(thetaLag),
    thetaMicrovolts * Math.sin(thetaLag),
    45 - 15 * depth,
    6 + 20 * bell(depth - 0.7, 0.2),
    70 * bell(belowLayer + 0.15, 0.14) - 330 * bell(belowLayer - 0.22, 0.13),
    110 * bell(belowLayer, 0.08),
    ...Array.from(
      { length: LOCAL_SOURCES },
      (_, index) => 30 * bell(depth - index / (LOCAL_SOURCES - 1), 0.15),
    ),
  ];
}

/** Noise with a standard deviation of 1 that forgets its past over `seconds`. */
class Drift {
  private value = 0;

  constructor(private readonly seconds: number) {}

  step(stepSeconds: number, random: Random) {
    const share = stepSeconds / (this.seconds + stepSeconds);
    this.value += Math.sqrt(share * (2 - share)) * random.kick() - share * this.value;
    return this.value;
  }
}

/**
 * The field along a linear probe through the hippocampus: theta that turns over below the cell layer,
 * gamma riding on it, sharp waves with ripples while theta is weak, and a 1/f background.
 */
export class FieldPotential {
  /** How much more than usual the cells fire now. */
  excitation = 1;
  private readonly sources = new Float64Array(6 + LOCAL_SOURCES);
  private readonly profiles: Float64Array;
  private readonly arousal = new Drift(2);
  private readonly thetaPace = new Drift(0.2);
  private readonly gammaPace = new Drift(0.02);
  private readonly gammaPower = new Drift(0.08);
  private readonly slowWave = new Drift(0.25);
  private readonly local = Array.from(
    { length: LOCAL_SOURCES },
    () => [new Drift(0.06), new Drift(0.006)] as const,
  );
  private theta: number;
  private gamma = 0;
  private sinceRippleSeconds = RIPPLE_SECONDS;

  constructor(
    readonly sites: number,
    private readonly random: Random,
  ) {
    this.profiles = Float64Array.from(
      Array.from({ length: sites }, (_, site) => profileAt(site / (sites - 1))).flat(),
    );
    this.theta = random.between(0, TURN);
  }

  /** Moves on and writes each site's µV, from `into[at]` on. */
  step(seconds: number, into: Float64Array, at: number) {
    this.moveSources(seconds);
    const { sources, profiles } = this;
    for (let site = 0, weight = 0; site < this.sites; site++) {
      let microvolts = 0;
      for (let source = 0; source < sources.length; source++)
        microvolts += sources[source]! * profiles[weight++]!;
      into[at + site] = microvolts;
    }
  }

  private moveSources(seconds: number) {
    const { random, sources } = this;
    const thetaPower = 0.75 + 0.45 * Math.tanh(this.arousal.step(seconds, random));
    this.theta = (this.theta + TURN * seconds * (7.5 + 0.7 * this.thetaPace.step(seconds, random))) % TURN;
    this.gamma = (this.gamma + TURN * seconds * (48 + 9 * this.gammaPace.step(seconds, random))) % TURN;
    const skewed = this.theta + 0.3 * Math.sin(this.theta);
    const thetaWave = Math.cos(skewed);

    this.sinceRippleSeconds += seconds;
    const ripplesPerSecond = this.sinceRippleSeconds > 3 * RIPPLE_SECONDS ? 1.2 - thetaPower : 0;
    if (random.between(0, 1) < ripplesPerSecond * seconds) this.sinceRippleSeconds = 0;
    const sharpWave = Math.sin(Math.PI * Math.min(1, this.sinceRippleSeconds / RIPPLE_SECONDS)) ** 4;

    sources[0] = thetaPower * thetaWave;
    sources[1] = thetaPower * Math.sin(skewed);
    sources[2] = this.slowWave.step(seconds, random);
    sources[3] =
      (1 + 0.7 * thetaWave) * (1 + 0.4 * this.gammaPower.step(seconds, random)) * Math.sin(this.gamma);
    sources[4] = sharpWave;
    sources[5] = sharpWave * Math.sin(TURN * 160 * this.sinceRippleSeconds);
    for (let index = 0; index < LOCAL_SOURCES; index++) {
      const [slow, fast] = this.local[index]!;
      sources[6 + index] = slow.step(seconds, random) + 0.25 * fast.step(seconds, random);
    }
    this.excitation = 1 - 0.6 * thetaWave + 4 * sharpWave;
  }
}
