import { BIT_FILE_MAGIC, SYNC_WORD } from "../bit-file.ts";

/** A well-formed bit file with no design in it, for emulated boards. A real FPGA would leave DONE low. */
export function standInBitFile({ part = "6slx45fgg484", payloadBytes = 40_000 } = {}): Uint8Array {
  const payload = Buffer.alloc(payloadBytes).fill(0xff, 0, 16);
  payload.set(SYNC_WORD, 16);
  const text = (letter: string, value: string) => field(letter, 2, Buffer.from(`${value}\0`));
  return Buffer.concat([
    BIT_FILE_MAGIC,
    text("a", "rigdeck-stand-in"),
    text("b", part),
    text("c", "2000/01/01"),
    text("d", "00:00:00"),
    field("e", 4, payload),
  ]);
}

function field(letter: string, lengthBytes: number, content: Buffer) {
  const length = Buffer.alloc(lengthBytes);
  length.writeUIntBE(content.length, 0, lengthBytes);
  return Buffer.concat([Buffer.from(letter), length, content]);
}
