import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

const MAGIC = 0xc6912702;
const BLOCK_SAMPLES = 60;

/** The length of a version 1.3 to 1.5 header, and of each block after it. */
function readHeader(bytes: Buffer) {
  if (bytes.readUInt32LE(0) !== MAGIC) throw new Error("it does not begin as an Intan file does");
  let at = 48;
  const short = () => {
    at += 2;
    return bytes.readInt16LE(at - 2);
  };
  const skipTexts = (count: number) => {
    for (let text = 0; text < count; text++) at += 4 + bytes.readUInt32LE(at);
  };

  skipTexts(3);
  const [sensors] = [short(), short()];
  const saved = [0, 0, 0, 0, 0, 0];
  for (let groups = short(); groups > 0; groups--) {
    skipTexts(2);
    const [, channels] = [short(), short(), short()];
    for (let channel = 0; channel < channels; channel++) {
      skipTexts(2);
      const [, , type, enabled] = [short(), short(), short(), short()];
      saved[type] += enabled;
      at += 20;
    }
  }
  const [amplifiers, aux, supplies, adcs, inputs, outputs] = saved;
  const wordsPerSample = 2 + amplifiers + aux / 4 + adcs + Math.sign(inputs) + Math.sign(outputs);
  return { headerBytes: at, amplifiers, blockWords: BLOCK_SAMPLES * wordsPerSample + supplies + sensors };
}

/**
 * Reads a whole file of the counter signal, in which channel `c` holds `t + 257·c` at timestamp `t`.
 * Throws at the first thing that is not so.
 */
export function readCounterFile(path: string) {
  const bytes = readFileSync(path);
  const { headerBytes, amplifiers, blockWords } = readHeader(bytes);
  const blocks = (bytes.length - headerBytes) / (2 * blockWords);
  if (!Number.isInteger(blocks) || blocks === 0) throw new Error(`it holds ${blocks.toFixed(3)} blocks`);

  const words = new Uint16Array(bytes.buffer, bytes.byteOffset + headerBytes, blocks * blockWords);
  const firstTimestamp = bytes.readInt32LE(headerBytes);
  for (let block = 0, at = 0; block < blocks; at = ++block * blockWords) {
    const first = firstTimestamp + block * BLOCK_SAMPLES;
    for (let row = 0; row < BLOCK_SAMPLES; row++, at += 2) {
      if ((words[at] | (words[at + 1] << 16)) !== ((first + row) | 0))
        throw new Error(`timestamp ${first + row} is not where it belongs`);
    }
    for (let channel = 0; channel < amplifiers; channel++) {
      for (let row = 0; row < BLOCK_SAMPLES; row++, at++) {
        if (words[at] !== ((first + row + 257 * channel) & 0xffff))
          throw new Error(`channel ${channel} is wrong at timestamp ${first + row}`);
      }
    }
  }
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  return { firstTimestamp, samples: blocks * BLOCK_SAMPLES, sha256 };
}
