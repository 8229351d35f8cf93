import { createHash } from "node:crypto";
import { BoardError } from "../board-error.ts";
import { textUpToZero } from "./text.ts";

/** Xilinx's header starts with these bytes. Text fields `a` to `d` and the payload `e` follow, each after its length. */
export const BIT_FILE_MAGIC = Buffer.from("00090ff00ff00ff00ff0000001", "hex");

/** A payload starts with a run of FF and this word. */
export const SYNC_WORD = Buffer.from("aa995566", "hex");

/** The Spartan-6 LX45 in any package; the LX45T is another chip. */
const SMARTBOX_PART = /^(xc)?6slx45(?!t)/i;

export interface BitFileHeader {
  readonly design: string;
  readonly part: string;
  readonly date: string;
}

export interface BitFile {
  /** The whole file, for `Transport.configureFpga`. */
  readonly bytes: Uint8Array;
  readonly sha256: string;
  /** Absent from a bare payload. */
  readonly header?: BitFileHeader;
}

/** Checks a bit file and describes it. `name` stands in the messages. */
export function inspectBitFile(bytes: Uint8Array, name?: string): BitFile {
  const { header } = parseBitFile(bytes, name);
  return { bytes, sha256: createHash("sha256").update(bytes).digest("hex"), header };
}

/** Refuses a file that is no bitstream, is cut off or is for another FPGA; the maker's library would send the last two. */
export function parseBitFile(bytes: Uint8Array, name = "The bit file") {
  const refuse = (problem: string) =>
    new BoardError(
      "bad-bitstream",
      `${name} ${problem}: copy main.bit again from the SmartBox program's folder.`,
    );
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const hasHeader = file.subarray(0, BIT_FILE_MAGIC.length).equals(BIT_FILE_MAGIC);
  const { header, payload } = hasHeader ? splitFields(file, refuse) : { header: undefined, payload: file };

  if (header && !SMARTBOX_PART.test(header.part)) {
    throw refuse(
      `is for the FPGA ${JSON.stringify(header.part.slice(0, 32))}, but the SmartBox has a 6slx45`,
    );
  }
  const padding = payload.findIndex((byte) => byte !== 0xff);
  if (padding < 1 || !payload.subarray(padding, padding + SYNC_WORD.length).equals(SYNC_WORD)) {
    throw refuse(file.length === 0 ? "is empty" : "is not an FPGA bitstream");
  }
  return { header, payload };
}

function splitFields(file: Buffer, refuse: (problem: string) => Error) {
  let at = BIT_FILE_MAGIC.length;
  const field = (letter: string, lengthBytes: number) => {
    const start = at + 1 + lengthBytes;
    if (start > file.length) throw refuse("is cut off inside its header");
    if (file[at] !== letter.charCodeAt(0)) throw refuse("has a damaged header");
    at = start + file.readUIntBE(at + 1, lengthBytes);
    if (at <= file.length) return file.subarray(start, at);
    throw refuse(
      letter === "e" ? `is cut off after ${file.length} of its ${at} bytes` : "is cut off inside its header",
    );
  };
  const text = (letter: string) => textUpToZero(field(letter, 2));
  const header: BitFileHeader = { design: text("a"), part: text("b"), date: `${text("c")} ${text("d")}` };
  return { header, payload: field("e", 4) };
}
