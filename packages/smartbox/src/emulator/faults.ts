import type { Fault } from "./options.ts";

/** The faults that are in force and those still to come, on the emulated board's own time. */
export class Faults {
  private active: { fault: Fault; untilSeconds: number }[] = [];
  private coming: { fault: Fault; atSeconds: number }[] = [];
  private originSeconds = Number.POSITIVE_INFINITY;

  constructor(private readonly strike: (fault: Fault) => void) {}

  add(fault: Fault, nowSeconds: number) {
    if (fault.atSeconds === undefined) this.begin(fault, nowSeconds);
    else this.coming.push({ fault, atSeconds: fault.atSeconds });
  }

  end(kind: Fault["kind"]) {
    this.active = this.active.filter(({ fault }) => fault.kind !== kind);
  }

  /** The faults of one kind that are in force, the latest first. */
  of<Kind extends Fault["kind"]>(kind: Kind) {
    return this.active.map(({ fault }) => fault).filter((fault): fault is Fault<Kind> => fault.kind === kind);
  }

  has(kind: Fault["kind"]) {
    return this.active.some(({ fault }) => fault.kind === kind);
  }

  /** Sets the moment from which `atSeconds` counts, unless there is one. */
  startCounting(nowSeconds: number) {
    this.originSeconds = Math.min(this.originSeconds, nowSeconds);
  }

  get nextChangeSeconds() {
    return Math.min(
      ...this.active.map(({ untilSeconds }) => untilSeconds),
      ...this.coming.map(({ atSeconds }) => this.originSeconds + atSeconds),
    );
  }

  /** Begins and ends whatever is due. */
  reach(nowSeconds: number) {
    const due = this.coming.filter(({ atSeconds }) => this.originSeconds + atSeconds <= nowSeconds);
    this.coming = this.coming.filter((entry) => !due.includes(entry));
    this.active = this.active.filter(({ untilSeconds }) => untilSeconds > nowSeconds);
    for (const { fault } of due) this.begin(fault, nowSeconds);
  }

  private begin(fault: Fault, nowSeconds: number) {
    if (fault.kind !== "fifo-overflow" && fault.kind !== "lost-bytes") {
      this.active.unshift({
        fault,
        untilSeconds: nowSeconds + (fault.durationSeconds ?? Number.POSITIVE_INFINITY),
      });
    }
    this.strike(fault);
  }
}
