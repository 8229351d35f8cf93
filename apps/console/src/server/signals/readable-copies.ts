import {
  codeOf,
  RigdeckError,
  type SignalCommand,
  type SignalCopy,
  type SignalInput,
  type SignalOutput,
} from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import { type Copy, copiesOf, filesOfCopy, type Sources } from "../catalog/copies.ts";
import { getEntry, recordingsOf } from "../catalog/entries.ts";
import { summaryOf } from "../catalog/queries.ts";
import { sessionFacts } from "../catalog/tables.ts";
import { isHeaderFile, type PlacedRecording, placeRecordings } from "./places.ts";

/** Carries out a command where a copy lies: on a rig, or with null on the console's computer. */
export type Ask = <Name extends SignalCommand>(
  rig: string | null,
  name: Name,
  input: SignalInput<Name>,
) => Promise<SignalOutput<Name>>;

type Outline = SignalOutput<"outlineRecording">;

/** One copy of an entry, ready to be read. */
export interface ReadableCopy extends Pick<Outline, "channels" | "impedanceTestHz" | "gaps"> {
  readonly id: number;
  readonly rig: string | null;
  readonly sampleRateHz: number;
  /** When second 0 was; null for an old recording. */
  readonly zeroUtcMs: number | null;
  /** Those that hold samples; at least one. */
  readonly recordings: readonly PlacedRecording[];
  ask<Name extends SignalCommand>(
    name: Name,
    input: Omit<SignalInput<Name>, "copy">,
  ): Promise<SignalOutput<Name>>;
}

const MAX_OUTLINES_KEPT = 200;

const noSamples = () => new RigdeckError("no-samples", "This session has no samples to show.");

function unreachable(copies: readonly Copy[]): RigdeckError {
  const why = ({ present, rig, path }: Copy) =>
    present ? `${rig} is offline` : `${path} was not there when last looked for`;
  const reasons = [...new Set(copies.map(why))].join(", and ") || "none is left";
  return new RigdeckError("unreachable", `No copy of these files can be reached: ${reasons}.`);
}

/** Opens the copies of entries, and moves on to the next when one fails. */
export class ReadableCopies {
  /** An old recording's pieces are opened once to place them; of a session's, only the first. Oldest first. */
  private readonly outlines = new Map<string, Outline>();

  constructor(
    private readonly sources: Sources,
    private readonly ask: Ask,
  ) {}

  /** Best first. Fails with `unknown-session`, `no-samples` or `unreachable`. */
  reachable(id: string): Copy[] {
    if (summaryOf(this.sources, getEntry(this.sources.db, id)).samples === 0) throw noSamples();
    const copies = copiesOf(this.sources, id);
    if (!copies.some(({ reachable }) => reachable)) throw unreachable(copies);
    return copies.filter(({ reachable }) => reachable);
  }

  /** If every copy fails, so does this: with `no-overview` if that is all that one lacked, and else as the first did. */
  async withBest<Result>(id: string, use: (copy: ReadableCopy) => Promise<Result> | Result): Promise<Result> {
    const failures: unknown[] = [];
    for (const copy of this.reachable(id)) {
      try {
        return await use(await this.open(copy));
      } catch (error) {
        failures.push(error);
      }
    }
    throw failures.find((error) => codeOf(error) === "no-overview") ?? failures[0];
  }

  async open(found: Copy): Promise<ReadableCopy> {
    const { db } = this.sources;
    const { id, sessionId, rig, folder } = found;
    const entry = summaryOf(this.sources, getEntry(db, sessionId));
    const isOwn = found.kind === "original" && rig !== null;
    const copy: SignalCopy = {
      sessionId,
      folder,
      ownOverviews: entry.kind === "recording" ? "none" : isOwn ? "write" : "read",
    };
    const ask: ReadableCopy["ask"] = (name, input) => this.ask(rig, name, { ...input, copy } as never);
    const outlineOf = (paths: string[]) =>
      this.remembered(`${id} ${folder} ${found.samples}`, () => ask("outlineRecording", { paths }));
    const common = { id, rig, ask, sampleRateHz: entry.sampleRateHz };

    if (entry.kind === "session") {
      const { facts } = db.select().from(sessionFacts).where(eq(sessionFacts.sessionId, sessionId)).get()!;
      const placed = placeRecordings({
        ...facts,
        samples: entry.samples,
        status: entry.status,
        recordings: recordingsOf(db, sessionId),
      });
      const first = placed.recordings[0]?.pieces[0];
      if (!first) throw noSamples();
      return { ...(await outlineOf([first.path])), ...common, ...placed, gaps: [] };
    }
    const paths = filesOfCopy(db, found)
      .flat()
      .map(({ path }) => path)
      .filter(isHeaderFile);
    const outline = await outlineOf(paths);
    const pieces = paths
      .map((path, at) => ({ path, range: outline.pieces[at]! }))
      .filter(({ range }) => range[1] > range[0]);
    if (pieces.length === 0) throw noSamples();
    const samples = pieces.at(-1)!.range[1];
    const { firstTimestamp } = outline;
    const recording = {
      index: 0,
      startSeconds: 0,
      samples,
      firstTimestamp,
      clock: null,
      growing: false,
      pieces,
    };
    return { ...outline, ...common, zeroUtcMs: null, recordings: [recording] };
  }

  private async remembered(key: string, read: () => Promise<Outline>): Promise<Outline> {
    const outline = this.outlines.get(key) ?? (await read());
    this.outlines.delete(key);
    this.outlines.set(key, outline);
    if (this.outlines.size > MAX_OUTLINES_KEPT) this.outlines.delete(this.outlines.keys().next().value!);
    return outline;
  }
}

export const secondsOf = ({ recordings, sampleRateHz }: Pick<ReadableCopy, "recordings" | "sampleRateHz">) =>
  recordings.reduce(
    (end, { startSeconds, samples }) => Math.max(end, startSeconds + samples / sampleRateHz),
    0,
  );

/** About what a sample takes in the files, all of which must be read for any one channel. */
export const bytesPerSample = ({ channels }: Pick<ReadableCopy, "channels">) =>
  8 + 2 * channels.filter(({ type }) => type === "amplifier" || type === "adc").length;

/** At most `most` items, from end to end. */
export function evenlyPicked<Item>(items: readonly Item[], most: number): Item[] {
  const length = Math.min(most, items.length);
  return Array.from({ length }, (_, at) => items[Math.floor(((at + 0.5) * items.length) / length)]!);
}
