import { FILL_MARGIN_SAMPLES, holesIn } from "@rigdeck/formats";
import { RigdeckError, type SampleRange } from "@rigdeck/protocol";
import { type PlacedRecording, piecesWithin } from "./places.ts";
import { bytesPerSample, type ReadableCopy } from "./readable-copies.ts";

/** Of the files, in one command: so little that a window never waits long behind it. */
const STEP_BYTES = 64e6;
const RECORDINGS_PER_CALL = 500;

/** What one copy's overviews still lack. A recording that is being written is left to its rig. */
export class Preparation {
  private constructor(
    readonly copy: ReadableCopy,
    private readonly holes: Map<PlacedRecording, SampleRange[]>,
  ) {}

  static async of(copy: ReadableCopy): Promise<Preparation> {
    const ended = copy.recordings.filter(({ growing }) => !growing);
    const holes = new Map<PlacedRecording, SampleRange[]>();
    for (let from = 0; from < ended.length; from += RECORDINGS_PER_CALL) {
      const some = ended.slice(from, from + RECORDINGS_PER_CALL);
      const { covered } = await copy.ask("overviewCoverage", { recordings: some.map(({ index }) => index) });
      for (const [at, recording] of some.entries())
        holes.set(recording, holesIn(covered[at] ?? [], recording.samples));
    }
    return new Preparation(copy, holes);
  }

  /** From 0 to 1. */
  get fraction(): number {
    const missing = [...this.holes.values()].flat().reduce((sum, [from, to]) => sum + to - from, 0);
    return 1 - missing / this.copy.recordings.reduce((sum, { samples }) => sum + samples, 0);
  }

  /** Fills the holes from the files, a step at a time. */
  async complete(onStep: () => void): Promise<void> {
    for (const recording of this.holes.keys()) {
      for (let [hole] = this.holes.get(recording)!; hole; [hole] = this.holes.get(recording)!) {
        const [from] = hole;
        // A step begins with samples, however long a gap lies before them.
        const firstSample = Math.max(from, piecesWithin(recording, [from, Infinity])[0]!.range[0]);
        const range: SampleRange = [
          from,
          Math.min(hole[1], firstSample + Math.ceil(STEP_BYTES / bytesPerSample(this.copy))),
        ];
        const near = piecesWithin(recording, [
          from - FILL_MARGIN_SAMPLES,
          Math.max(range[1], firstSample) + FILL_MARGIN_SAMPLES,
        ]);
        const { covered } = await this.copy.ask("fillOverview", {
          recording: recording.index,
          range,
          pieces: near,
        });
        const left = holesIn(covered[0] ?? [], recording.samples);
        if (left[0]?.[0] === from)
          throw new RigdeckError("write-failed", "The overview does not grow: check the disk that it is on.");
        this.holes.set(recording, left);
        onStep();
      }
    }
  }
}
