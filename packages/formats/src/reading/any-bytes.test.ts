import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { BinaryWriter } from "../header/binary.ts";
import {
  FormatError,
  LAYOUTS,
  openRecording,
  parseHeader,
  SIGNAL_TYPES,
  samplesPerRow,
  serialiseHeader,
} from "../index.ts";
import { faultyDisk } from "../testing/faulty-disk.ts";
import {
  counter,
  everySignal,
  expectedAmplifier,
  record,
  sameValues,
  testHeader,
} from "../testing/fixtures.ts";

const header = testHeader(everySignal);
const headerBytes = serialiseHeader(header).length;

const anyHeader = fc
  .record({
    chips: fc.array(fc.record({ port: fc.constantFrom("A", "D"), amplifiers: fc.constantFrom(16, 32) }), {
      maxLength: 2,
    }),
    channels: fc.dictionary(
      fc.constantFrom(
        "A-000",
        "A-007",
        "D-001",
        "A-AUX2",
        "A-VDD1",
        "ADC-00",
        "ADC-05",
        "DIN-00",
        "DIN-09",
        "DOUT-15",
      ),
      fc.record({ enabled: fc.boolean(), customName: fc.string({ unit: "binary" }) }),
    ),
    notes: fc.array(fc.string({ unit: "binary" }), { maxLength: 3 }),
    saveTemperature: fc.boolean(),
  })
  .map(testHeader);

test("any header comes back as it was written", () => {
  fc.assert(
    fc.property(
      anyHeader,
      (header) => void expect(parseHeader(serialiseHeader(header)).header).toEqual(header),
    ),
    { seed: 3, numRuns: 60 },
  );
});

test("any window of any signal comes back as it was written, in any layout and across pieces", async () => {
  const range = fc.record({ start: fc.nat(400), samples: fc.nat(500) });
  const property = fc.asyncProperty(
    anyHeader,
    fc.constantFrom(...LAYOUTS),
    range,
    fc.integer(),
    async (header, layout, range, first) => {
      const { folder } = record(
        [
          [first, 180],
          [first + 180, 240],
        ],
        { header, layout, minutesPerFile: 0.002, disk: faultyDisk() },
      );
      const recording = await openRecording(folder);
      expect(recording.stretches).toEqual([{ start: 0, samples: 420, firstTimestamp: first }]);
      for (const type of SIGNAL_TYPES) {
        const all = recording.channels[type];
        const channels = [...all.keys()].reverse();
        const expected: number[] = [];
        for (let sample = range.start; sample < Math.min(420, range.start + range.samples); sample++) {
          if (sample % samplesPerRow(header, type) !== 0) continue;
          for (const channel of channels) {
            const word = counter(type, type.startsWith("digital") ? 0 : channel, first + sample);
            if (type.startsWith("digital")) expected.push((word >> all[channel].nativeOrder) & 1);
            else
              expected.push(
                type === "amplifier" ? word - 32768 : type === "temperature" ? (word << 16) >> 16 : word,
              );
          }
        }
        expect(sameValues((await recording.read({ ...range, type, channels })).values, expected), type).toBe(
          true,
        );
      }
      rmSync(folder, { recursive: true });
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

test("a file cut at any byte gives its whole blocks, or says that its header is cut", async () => {
  const { path } = record([[0, 300]], { header });
  const bytes = readFileSync(path);
  const blockBytes = (bytes.length - headerBytes) / 5;
  const property = fc.asyncProperty(fc.nat(bytes.length), async (length) => {
    writeFileSync(path, bytes.subarray(0, length));
    if (length < headerBytes) {
      await expect(openRecording(path)).rejects.toMatchObject({
        code: length === 0 ? "empty-file" : "cut-header",
      });
      return;
    }
    const recording = await openRecording(path);
    const samples = 60 * Math.floor((length - headerBytes) / blockBytes);
    expect(sameValues((await recording.read()).values, expectedAmplifier(16, [0, samples]))).toBe(true);
    expect(recording.pieces[0].spareBytes).toBe((length - headerBytes) % blockBytes);
  });
  await fc.assert(property, {
    seed: 5,
    numRuns: 150,
    examples: [[0], [3], [headerBytes], [headerBytes - 1]],
  });
});

test.for(LAYOUTS)(
  "changed header bytes in the %s layout give a recording or a named error",
  async (layout) => {
    const { folder, files } = record([[0, 120]], { header, layout });
    const path = join(folder, files[0].path);
    const bytes = readFileSync(path);
    const change = fc.tuple(fc.oneof(fc.nat(120), fc.nat(headerBytes - 1)), fc.nat(255));
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
      const changed = Buffer.from(bytes);
      for (const [at, value] of changes) changed[at] = value;
      writeFileSync(path, changed);
      const recording = await openRecording(folder).catch((error) => {
        expect(error).toBeInstanceOf(FormatError);
        outcomes.add(error.code);
      });
      for (const type of recording ? SIGNAL_TYPES : []) await recording.readPhysical({ type, notch: true });
    });
    await fc.assert(property, { seed: 6, numRuns: 150 });
    expect(["bad-header", "cut-header", "not-intan", "newer-version"]).toEqual(
      expect.arrayContaining([...outcomes]),
    );
    expect(outcomes).toContain("bad-header");
  },
);

test.for([
  ["a note of 4 GB", 48, [0xfe, 0xff, 0xff, 0xff], "text of 4294967294 bytes"],
  ["30,000 temperature sensors", 60, [0x30, 0x75], "30000 temperature sensors"],
  ["32,767 groups", 64, [0xff, 0x7f], "32767 signal groups"],
  ["a negative channel count", 90, [0xff, 0xff], "-1 channels"],
  ["a rate of 0", 8, [0, 0, 0, 0], "0 samples a second"],
  ["a rate that is no number", 8, [0, 0, 0xc0, 0x7f], "NaN samples a second"],
])("a header that claims %s is refused", ([, at, patch, claim]) => {
  const bytes = serialiseHeader(header);
  bytes.set(patch, at);
  expect(() => parseHeader(bytes)).toThrow(
    expect.objectContaining({ code: "bad-header", message: expect.stringContaining(claim) }),
  );
});

test("a long header is read, and one past 4 MiB is refused", async () => {
  const withLongNames = (count: number) => {
    const names = Array.from({ length: count }, (_, index) => [
      `A-${String(index).padStart(3, "0")}`,
      { customName: "x".repeat(32_768) },
    ]);
    const chips = [{ port: "A", amplifiers: 64 }] as const;
    const path = join(scratchFolder(), "long.rhd");
    writeFileSync(path, serialiseHeader(testHeader({ chips, channels: Object.fromEntries(names) })));
    return openRecording(path);
  };
  expect((await withLongNames(3)).channels.amplifier).toHaveLength(64);
  await expect(withLongNames(64)).rejects.toMatchObject({ code: "bad-header" });
});

test("Qt's null string reads as empty", () => {
  const bytes = serialiseHeader(header);
  bytes.set(new BinaryWriter().u32(0xffff_ffff).bytes(), 48);
  expect(parseHeader(bytes).header).toEqual(header);
});
