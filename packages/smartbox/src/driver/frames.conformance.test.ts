import { MICROVOLTS_PER_COUNT } from "@rigdeck/dsp";
import { describe, expect, test } from "vitest";
import { hasReference } from "../../../../test/support/reference.ts";
import { wordsOfHex } from "../emulator/testing/call-log.ts";
import { ADC_VOLTS_PER_COUNT, AUX_VOLTS_PER_COUNT, replyColumn, SUPPLY_VOLTS_PER_COUNT } from "./frame.ts";
import { FrameDecoder } from "./frame-decoder.ts";
import { frameLayout, signalColumns } from "./layout.ts";
import { rateOf, SAMPLE_RATES_HZ } from "./rates.ts";
import { chipAnswers, Replies } from "./replies.ts";
import { TemperatureAverager } from "./temperature.ts";
import { makeFrames } from "./testing/frames.ts";
import { boardVector, expectNear } from "./testing/vectors.ts";

const rowsOf = ({ words, stride, columns }) =>
  Array.from({ length: words.length / stride }, (_, row) =>
    columns.map((column) => words[row * stride + column]),
  );

describe.skipIf(!hasReference)("frames against Intan's program", () => {
  test("every signal lies where the layout says", () => {
    const { usbHex, frames, scaled } = boardVector("usb-stream");
    const words = wordsOfHex(usbHex);
    const layout = frameLayout(
      [
        { line: "A1", model: "RHD2132", stream: 0 },
        { line: "B1", model: "RHD2164", stream: 1 },
        { line: "C2", model: "RHD2216", stream: 3 },
      ],
      30_000,
    );
    const rows = (type, names?) => rowsOf(signalColumns(layout, type, words, names));
    expect(rows("amplifier")).toEqual(frames.map((frame) => frame.amp.flat().slice(0, 112)));
    expect(rows("adc")).toEqual(frames.map((frame) => frame.adc));
    expect(rows("digitalIn")).toEqual(frames.map((frame) => [frame.ttlIn]));
    expect(rows("digitalOut")).toEqual(frames.map((frame) => [frame.ttlOut]));
    const expectScaled = (codes, scale, expected) => {
      expect(codes).toHaveLength(expected.length);
      for (const [row, [code]] of codes.entries()) expectNear(scale(code), expected[row]);
    };
    expectScaled(rows("adc", ["ADC-03"]), (code) => code * ADC_VOLTS_PER_COUNT, scaled.adc3Volts);
    for (const chip of layout.chips) {
      const [port, expected] = [chip.line[0], scaled.streams[chip.stream]];
      expectScaled(
        rows("amplifier", [`${port}-005`]),
        (code) => (code - 32768) * MICROVOLTS_PER_COUNT,
        expected.amp5Microvolts,
      );
      expectScaled(
        rows("supply", [`${port}-VDD1`]),
        (code) => code * SUPPLY_VOLTS_PER_COUNT,
        expected.supplyVolts,
      );
      for (const [input, volts] of expected.auxVolts.entries()) {
        expectScaled(rows("aux", [`${port}-AUX${input + 1}`]), (code) => code * AUX_VOLTS_PER_COUNT, volts);
      }
      expectNear(new Replies(words, 4, chip.stream, 1).celsius, expected.lastRawCelsius);
      expect(chipAnswers(words, 4, chip, 1)).toBe(true);
    }
  });

  // With blocks of one frame the decoder shows its verdict on each. Unlike Intan it also distrusts the frame
  // just before a timestamp jump, which may be spliced from two.
  test("the same frames survive a loss of words, and the rest are a gap", () => {
    for (const { dropAtWord, dropWords, timestamps } of boardVector("usb-resync").cases) {
      const words = [...makeFrames(0, 80)].toSpliced(dropAtWord, dropWords);
      const decoder = new FrameDecoder(52, words.length, 1);
      decoder.room(words.length).set(words);
      const { stretches, gaps } = decoder.decode(words.length);
      const range = (first, count) => Array.from({ length: count }, (_, index) => first + index);
      const kept = stretches.flatMap(({ firstSample, frames }) => range(firstSample, frames.length / 52));
      const distrusted = dropAtWord > 0 && dropAtWord % 52 < 6 ? Math.floor(dropAtWord / 52) - 1 : undefined;
      expect(kept.filter((sample) => sample <= timestamps.at(-1))).toEqual(
        timestamps.filter((sample) => sample !== distrusted),
      );
      expect(gaps.flatMap((gap) => range(gap.firstSample, gap.samples))).toEqual(
        range(0, 79).filter((sample) => !kept.includes(sample)),
      );
    }
  });

  test("temperature and supply", () => {
    for (const { requestedWindow, blocks } of boardVector("temperature-supply").cases) {
      const sampleRateHz = SAMPLE_RATES_HZ.find(
        (hz) => 3 * rateOf(hz).intanBlocksPerRead === requestedWindow,
      );
      const averager = new TemperatureAverager(
        frameLayout([{ line: "A1", model: "RHD2132", stream: 0 }], sampleRateHz),
      );
      for (const block of blocks) {
        const frames = makeFrames(0, 60);
        for (const frame of [12, 20, 28]) frames[frame * 52 + replyColumn(1, 0, 1)] = block[`word${frame}`];
        expectNear(averager.push(frames)[0], block.averageCelsius);
        expectNear(new Replies(frames, 1, 0).supplyVolts, block.supplyVolts);
      }
    }
  });
});
