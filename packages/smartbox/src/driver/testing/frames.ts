/** Frames of one stream in which every word after the header tells its own frame and place. */
export function makeFrames(firstSample: number, count: number) {
  const words = new Uint16Array(52 * count);
  for (let frame = 0; frame < count; frame++) {
    const sample = firstSample + frame;
    words.set([0x1942, 0x2702, 0x1999, 0xc691, sample % 65536, Math.floor(sample / 65536)], 52 * frame);
    for (let word = 6; word < 52; word++) words[52 * frame + word] = (sample % 1000) * 52 + word;
  }
  return words;
}
