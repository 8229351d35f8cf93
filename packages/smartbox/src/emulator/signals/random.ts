/** Seeded random numbers: a Weyl sequence through the MurmurHash3 finaliser. */
export class Random {
  private readonly state = new Int32Array(1);

  constructor(seed: number) {
    this.state[0] = Math.imul(seed, 0x2c1b3c6d);
  }

  /** 30 random bits. */
  bits() {
    this.state[0]! += 0x9e3779b9 | 0;
    let mixed = this.state[0]!;
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 2;
  }

  between(least: number, most: number) {
    return least + ((most - least) * this.bits()) / 2 ** 30;
  }

  /** Normally distributed, with a standard deviation of 1. */
  normal() {
    return Math.sqrt(-2 * Math.log(1 - this.between(0, 1))) * Math.cos(this.between(0, 2 * Math.PI));
  }

  /** Evenly distributed, with a standard deviation of 1: enough to drive a filter, and cheaper. */
  kick() {
    return this.between(-Math.sqrt(3), Math.sqrt(3));
  }
}
