/** No two clocks are taken to differ in rate by more than this: twice what two ordinary ±50 ppm crystals can. */
export const MAX_DRIFT = 200e-6;

/**
 * Weighted least squares for the offset between two clocks, point by point in constant memory. Points that span
 * too little time to show a drift give one near 0 instead of their noise.
 */
export class LineFit {
  private sums = { weight: 0, meanX: 0, meanY: 0, xx: 0, xy: 0 };

  get slope(): number {
    return this.sums.xy / (this.sums.xx + 1 / MAX_DRIFT ** 2);
  }

  at(x: number): number {
    return this.sums.meanY + this.slope * (x - this.sums.meanX);
  }

  /** `spread` is about how far `y` may be off. */
  add(x: number, y: number, spread: number): void {
    const before = this.sums;
    const own = 1 / spread ** 2;
    const weight = before.weight + own;
    const [dx, dy] = [x - before.meanX, y - before.meanY];
    const pull = (own * before.weight) / weight;
    this.sums = {
      weight,
      meanX: before.meanX + dx * (own / weight),
      meanY: before.meanY + dy * (own / weight),
      xx: before.xx + pull * dx * dx,
      xy: before.xy + pull * dx * dy,
    };
  }

  /** A copy, with all its points moved up by `dy`. */
  raised(dy: number): LineFit {
    const copy = new LineFit();
    copy.sums = { ...this.sums, meanY: this.sums.meanY + dy };
    return copy;
  }
}
