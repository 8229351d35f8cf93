/** Samples of a piece with consecutive timestamps. `timestamp` is the first, as the stored 32 bits. */
export interface Run {
  readonly start: number;
  readonly samples: number;
  readonly timestamp: number;
}

/** The timestamps of one piece. */
export interface Timestamps {
  readonly samples: number;
  readonly samplesPerBlock: number;
  /** How many bytes must be read for each further timestamp. */
  readonly bytesPerSample: number;
  read(start: number, samples: number): Promise<Int32Array>;
}

/** Below this, reading a range costs less than halving it. */
const BISECTION_BYTES = 128 * 1024;
const THOROUGH_BYTES = 4 * 1024 * 1024;
/** This many breaks in a row are no timestamps at all: zeros left by a power cut, or bytes out of place. */
const GARBLED_BREAKS = 16;
/** Bounds on memory, and on the time to open. What lies beyond either is left unread. */
const MAX_RUNS = 100_000;
const MAX_GARBLED_BYTES = 64 * 1024 * 1024;

/** Finds where time runs on and where it jumps. Blocks with garbled timestamps belong to no run. */
export async function findRuns(timestamps: Timestamps, thorough = false): Promise<Run[]> {
  const { samples, bytesPerSample } = timestamps;
  const wholeSamples = Math.ceil((thorough ? THOROUGH_BYTES : BISECTION_BYTES) / bytesPerSample) + 2;
  const list = new RunList(timestamps.samplesPerBlock);
  const at = async (sample: number) => (await timestamps.read(sample, 1))[0]!;
  const exhausted = () =>
    list.length >= MAX_RUNS || (!thorough && list.breaksInARow * bytesPerSample > MAX_GARBLED_BYTES);

  async function visit(start: number, end: number): Promise<void> {
    if (exhausted()) return;
    if (end - start <= wholeSamples) return list.addEach(await timestamps.read(start, end - start));
    if (!thorough) {
      const first = await at(start);
      if (((first + end - 1 - start) | 0) === (await at(end - 1))) return list.add(first, end - start);
    }
    const middle = start + Math.floor((end - start) / 2);
    await visit(start, middle);
    await visit(middle, end);
  }

  if (samples > 0) await visit(0, samples);
  return list.finish();
}

/** Gathers timestamps, given in order, into runs. */
class RunList {
  breaksInARow = 0;
  private readonly runs: Run[] = [];
  private current = { start: 0, samples: 0, timestamp: 0 };

  constructor(private readonly samplesPerBlock: number) {}

  get length(): number {
    return this.runs.length;
  }

  addEach(timestamps: Int32Array): void {
    for (let index = 0; index < timestamps.length; index++) this.add(timestamps[index]!, 1);
  }

  add(timestamp: number, samples: number): void {
    const { current } = this;
    if (current.samples > 0 && ((current.timestamp + current.samples) | 0) === timestamp) {
      current.samples += samples;
      return;
    }
    this.endRun();
    this.current = { start: current.start + current.samples, samples, timestamp };
  }

  finish(): Run[] {
    this.endRun();
    return this.runs;
  }

  private endRun(): void {
    const run = this.current;
    const afterGarble = this.breaksInARow >= GARBLED_BREAKS;
    if (run.samples === 0) return;
    // Amid garbage, two words may follow each other by chance.
    if (run.samples === 1 || (afterGarble && run.samples < GARBLED_BREAKS)) {
      this.breaksInARow += run.samples;
      if (afterGarble) return;
      this.runs.push(run);
      if (this.breaksInARow === GARBLED_BREAKS) this.dropGarbledStart();
      return;
    }
    const skipped = afterGarble
      ? Math.ceil(run.start / this.samplesPerBlock) * this.samplesPerBlock - run.start
      : 0;
    this.breaksInARow = 0;
    if (run.samples <= skipped) return;
    this.runs.push({
      start: run.start + skipped,
      samples: run.samples - skipped,
      timestamp: (run.timestamp + skipped) | 0,
    });
  }

  /** Takes back the breaks just listed, and the rest of the block in which they began. */
  private dropGarbledStart(): void {
    const { start } = this.runs.splice(-GARBLED_BREAKS)[0]!;
    const end = start - (start % this.samplesPerBlock);
    while ((this.runs.at(-1)?.start ?? -1) >= end) this.runs.pop();
    const last = this.runs.pop();
    if (last) this.runs.push({ ...last, samples: Math.min(last.samples, end - last.start) });
  }
}

export function samplesIn(runs: readonly { samples: number }[]): number {
  return runs.reduce((sum, run) => sum + run.samples, 0);
}

/** The sample after the last readable one. */
export function endOf(runs: readonly Run[]): number {
  const last = runs.at(-1);
  return last ? last.start + last.samples : 0;
}
