import type { FileHandle } from "node:fs/promises";
import type { SampleRange } from "@rigdeck/protocol";
import { z } from "zod";
import { united } from "./ranges.ts";

const MAGIC = "RDOV";
const VERSION = 1;
/** One disk sector, which a power cut leaves either old or new. */
const HEAD_BYTES = 512;
const RANGES_AT = 16;
const MAX_RANGES = (HEAD_BYTES - RANGES_AT) / 16;
const MAX_CONTENTS_BYTES = 1 << 20;

const Contents = z.object({
  sampleRateHz: z.number().positive(),
  channels: z.array(z.object({ name: z.string(), type: z.string() })),
});
export type Contents = z.infer<typeof Contents>;

export interface OverviewHeader {
  readonly contents: Contents;
  /** Where the pages begin. */
  readonly bytes: number;
  /** The samples whose rows are known to be on disk. */
  readonly covered: SampleRange[];
}

/** Past the limit the shortest ranges are forgotten, and so made again. Never the first, where filling goes on. */
export function withCovered(header: OverviewHeader, ranges: readonly SampleRange[]): OverviewHeader {
  const [first, ...others] = united([...header.covered, ...ranges]);
  const longest = others.sort((a, b) => b[1] - b[0] - (a[1] - a[0])).slice(0, MAX_RANGES - 1);
  return { ...header, covered: first ? united([first, ...longest]) : [] };
}

/** The part of the header that changes. */
export function encodeHead({ bytes, covered }: OverviewHeader): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  head.write(MAGIC, "latin1");
  head.writeUInt32LE(VERSION, 4);
  head.writeUInt32LE(bytes, 8);
  head.writeUInt32LE(covered.length, 12);
  for (const [at, edge] of covered.flat().entries()) head.writeBigUInt64LE(BigInt(edge), RANGES_AT + 8 * at);
  return head;
}

export function newHeader(given: Contents): { header: OverviewHeader; encoded: Buffer } {
  const contents = Contents.parse(given);
  const json = Buffer.from(JSON.stringify(contents));
  const header = { contents, bytes: HEAD_BYTES + json.length, covered: [] };
  return { header, encoded: Buffer.concat([encodeHead(header), json]) };
}

/** Undefined if it is damaged or of another version. */
export async function readHeader(file: FileHandle): Promise<OverviewHeader | undefined> {
  const { buffer: head } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
  const [version, bytes, ranges] = [head.readUInt32LE(4), head.readUInt32LE(8), head.readUInt32LE(12)];
  const length = bytes - HEAD_BYTES;
  const fits = length > 0 && length <= MAX_CONTENTS_BYTES && ranges <= MAX_RANGES;
  if (head.toString("latin1", 0, 4) !== MAGIC || version !== VERSION || !fits) return undefined;

  const { buffer: json } = await file.read(Buffer.alloc(length), 0, length, HEAD_BYTES);
  const edge = (at: number) => Number(head.readBigUInt64LE(RANGES_AT + 8 * at));
  const covered = Array.from({ length: ranges }, (_, at): SampleRange => [edge(2 * at), edge(2 * at + 1)]);
  if (!covered.flat().every(Number.isSafeInteger)) return undefined;
  try {
    return { contents: Contents.parse(JSON.parse(json.toString())), bytes, covered };
  } catch {
    return undefined;
  }
}
