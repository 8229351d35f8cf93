/** The command lists repeat every block, so aux, supply and temperature have fixed places in one. */
export const FRAMES_PER_BLOCK = 60;

export const CHANNELS_PER_STREAM = 32;
export const SLOT_COUNT = 3;
export const ADC_COUNT = 8;

/** The four words that open every frame. The two after them are the timestamp, low half first. */
export const MAGIC = [0x1942, 0x2702, 0x1999, 0xc691] as const;
export const TIMESTAMP_COLUMN = 4;

export const hasMagic = (words: Uint16Array, start: number) =>
  words[start] === MAGIC[0] &&
  words[start + 1] === MAGIC[1] &&
  words[start + 2] === MAGIC[2] &&
  words[start + 3] === MAGIC[3];

export const timestampAt = (words: Uint16Array, start: number) =>
  words[start + TIMESTAMP_COLUMN]! + words[start + TIMESTAMP_COLUMN + 1]! * 2 ** 16;

export const wordsPerFrame = (streams: number) => 16 + 36 * streams;

/** Where a frame holds the reply to the previous frame's command in `slot` (0 to 2). */
export const replyColumn = (streams: number, stream: number, slot: number) => 6 + slot * streams + stream;

export const amplifierColumn = (streams: number, stream: number, channel: number) =>
  6 + (SLOT_COUNT + channel) * streams + stream;

export const adcColumn = (streams: number, input: number) => 6 + 36 * streams + input;
export const ttlInColumn = (streams: number) => 14 + 36 * streams;
export const ttlOutColumn = (streams: number) => 15 + 36 * streams;

export const AUX_VOLTS_PER_COUNT = 37.4e-6;
export const SUPPLY_VOLTS_PER_COUNT = 74.8e-6;

/** The scale of Intan's own board (mode 0). The SmartBox's is unconfirmed. */
export const ADC_VOLTS_PER_COUNT = 50.354e-6;
