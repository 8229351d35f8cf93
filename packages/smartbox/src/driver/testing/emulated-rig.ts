import {
  Board,
  type BoardOptions,
  EmulatedBoard,
  type EmulatorOptions,
  emulatedHeadstages,
  type Run,
  type SignalType,
  signalColumns,
} from "../../index.ts";

/** A clock on which time passes only by sleeping. */
export function steppedClock() {
  let nowMs = 0;
  return {
    now: () => nowMs,
    async sleep(milliseconds: number) {
      nowMs += milliseconds;
    },
  };
}

/** An emulated board that lets tests look at its registers and wires. */
export class OpenedUpBoard extends EmulatedBoard {
  get inside() {
    this.hardware.catchUp();
    return this.hardware;
  }
}

/** The real driver on an emulated board, by default with 32 channels of `counter` at 20 kS/s. */
export async function emulatedRig(options: EmulatorOptions = {}, boardOptions: BoardOptions = {}) {
  const clock = steppedClock();
  const emulator = new OpenedUpBoard({
    headstages: emulatedHeadstages(32),
    signal: { kind: "counter" },
    clock,
    ...options,
  });
  const board = await Board.open(await emulator.open(), { clock, ...boardOptions });
  const ttlChanges: number[] = [];
  emulator.watchTtlOut((word) => ttlChanges.push(word));

  /** Reads for so long, adding to `tape`, so that what came before a failure can be looked at. */
  async function record(run: Run, milliseconds: number, tape = new Tape(run)) {
    for (let passed = 0; passed < milliseconds; passed += 10) {
      await clock.sleep(10);
      tape.add(await run.read());
    }
    return tape;
  }
  return { board, emulator, clock, record, ttlChanges };
}

/** All that a run gave. */
export class Tape {
  stretches = [];
  gaps = [];
  headstages = [];

  constructor(readonly run: Run) {}

  add({ stretches, gaps, headstages }) {
    this.stretches.push(
      ...stretches.map(({ firstSample, frames }) => ({ firstSample, frames: frames.slice() })),
    );
    this.gaps.push(...gaps);
    this.headstages.push(...headstages);
  }

  get samples() {
    return this.stretches.reduce((sum, { frames }) => sum + frames.length / this.run.layout.wordsPerFrame, 0);
  }

  /** One channel's codes; without a name, the first of its type. */
  codes(type: SignalType, name?: string): number[] {
    return this.stretches.flatMap(({ frames }) => {
      const view = signalColumns(this.run.layout, type, frames, name ? [name] : undefined);
      return Array.from(
        { length: frames.length / view.stride },
        (_, row) => frames[row * view.stride + view.columns[0]],
      );
    });
  }

  /** How many amplifier samples are not what the `counter` signal has at their place. */
  wrongCounterSamples() {
    let wrong = 0;
    for (const { firstSample, frames } of this.stretches) {
      const { stride, columns } = signalColumns(this.run.layout, "amplifier", frames);
      for (let row = 0; row < frames.length / stride; row++) {
        columns.forEach((column, channel) => {
          if (frames[row * stride + column] !== (firstSample + row + 257 * channel) % 65536) wrong++;
        });
      }
    }
    return wrong;
  }
}

/** The places where a condition begins to hold. */
export const onsets = (values: number[], holds: (value: number) => unknown) =>
  [...values.keys()].filter((index) => holds(values[index]) && !(index > 0 && holds(values[index - 1])));
