import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasOutsideReaders, python } from "../../../../test/support/reference.ts";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { closeCutPiece, hashFile, LAYOUTS, openRecording, repair, verify } from "../index.ts";
import {
  enable,
  everySignal,
  expectedAmplifier,
  mergedFile,
  record,
  sameValues,
  testHeader,
} from "../testing/fixtures.ts";

const shorten = (path: string, bytes: number) => truncateSync(path, statSync(path).size - bytes);
const destination = () => join(scratchFolder(), "repaired");

test("repair writes whole blocks and a new file at each gap, lists what it left out and leaves the original", async () => {
  const path = mergedFile([
    [0, 600],
    [3000, 600],
  ]);
  shorten(path, 100);
  const [before, out] = [await hashFile(path), destination()];
  expect(await repair(path, out)).toEqual({
    pieces: ["merged_240309_143000.rhd", "merged_240309_143003.rhd"],
    samples: 1140,
    leftOut: [expect.stringContaining("spare bytes")],
    warnings: [expect.stringContaining("gap of 2,400 samples")],
  });
  expect(await hashFile(path)).toBe(before);
  expect(
    sameValues(
      (await (await openRecording(out)).read()).values,
      expectedAmplifier(16, [0, 600], [3000, 540]),
    ),
  ).toBe(true);
  expect((await verify(out)).problems.map(({ code }) => code)).toEqual(["gap"]);
});

test("repair evens out a folder's files and turns off the channel whose file is gone", async () => {
  const { folder, path } = record([[0, 300]], { layout: "per-channel" });
  shorten(join(path, "amp-A-004.dat"), 51);
  rmSync(join(path, "amp-A-015.dat"));
  writeFileSync(join(folder, "junk.rhd"), "junk");
  const out = destination();
  const { leftOut } = await repair(folder, out);
  expect(leftOut.join("\n")).toMatch(
    /junk.rhd is not an Intan.*\n.*amp-A-015.dat.*\n.*differ in length.*\n.*34 samples outside/,
  );
  const copy = await openRecording(out);
  expect([copy.samples, copy.channels.amplifier.length]).toEqual([240, 15]);
  expect(await verify(out)).toMatchObject({ ok: true, filesWithoutChecksum: 0 });
});

test("repair refuses a destination in use, and leaves nothing when interrupted or when nothing is whole", async () => {
  const { folder, path } = record([[0, 60]]);
  await expect(repair(path, folder)).rejects.toMatchObject({ code: "exists" });
  await expect(repair(path, path)).rejects.toMatchObject({ code: "exists" });
  const parent = scratchFolder();
  const controller = new AbortController();
  const long = record([[0, 12_000]], { minutesPerFile: 0.1 }).folder;
  await expect(
    repair(long, join(parent, "out"), { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toThrow();
  shorten(path, 1);
  await expect(repair(path, join(parent, "out"))).rejects.toMatchObject({ code: "no-samples" });
  expect(readdirSync(parent)).toEqual([]);
});

test.for(LAYOUTS)(
  "a %s piece that a crash cut is closed as if it had ended there, with the spare bytes beside it",
  async (layout) => {
    const options = { layout, header: testHeader(everySignal) };
    const { folder, files } = record([[-60, 300]], options);
    const cut = join(folder, files.at(-1).path);
    shorten(cut, 7);
    const original = readFileSync(cut);
    const closed = await closeCutPiece(folder, files[0]);
    expect(closed.files).toEqual(record([[-60, 240]], options).files);
    expect(Buffer.concat([readFileSync(cut), readFileSync(`${cut}.spare`)]).equals(original)).toBe(true);
    expect(await closeCutPiece(folder, files[0])).toEqual({ ...closed, spareBytes: 0 });
    expect((await verify(folder)).ok).toBe(true);
  },
);

test.for(LAYOUTS)("a %s piece with no whole block is set aside whole", async (layout) => {
  for (const index of [0, -1]) {
    const { folder, files } = record([[0, 60]], { layout });
    truncateSync(join(folder, files.at(index).path), index === 0 ? 10 : 0);
    expect(await closeCutPiece(folder, files[0])).toMatchObject({ files: [], samples: 0 });
    for (const { path } of files)
      expect([existsSync(join(folder, path)), existsSync(join(folder, `${path}.spare`))]).toEqual([
        false,
        true,
      ]);
    expect(await closeCutPiece(folder, files[0])).toEqual({ files: [], samples: 0, spareBytes: 0 });
  }
});

test.skipIf(!hasOutsideReaders())(
  "Neo finds the same samples in files that we wrote, repaired and closed, also across 2^31",
  async () => {
    const header = testHeader({ channels: enable("ADC-00", "DIN-01", "DOUT-00") });
    const crashed = record([[0, 240]], { header });
    appendFileSync(crashed.path, Buffer.alloc(9000));
    await closeCutPiece(crashed.folder, crashed.files[0]);
    const [damaged, out] = [
      mergedFile(
        [
          [0, 120],
          [900, 180],
        ],
        { header },
      ),
      destination(),
    ];
    shorten(damaged, 5);
    const repaired = (await repair(damaged, out)).pieces.map((piece) => join(out, piece));
    const written = [0, 2 ** 31 - 70, 2 ** 32 - 70].map((first) => record([[first, 180]], { header }).path);
    const script = `
import json, sys
from neo.rawio import IntanRawIO
def amplifier(path):
    reader = IntanRawIO(filename=path)
    reader.parse_header()
    return (reader.get_analogsignal_chunk(stream_index=0).astype(int) - 32768).ravel().tolist()
print(json.dumps([amplifier(path) for path in sys.argv[1:]]))`;
    const read = JSON.parse(
      execFileSync(python, ["-c", script, crashed.path, ...repaired, ...written], { encoding: "utf8" }),
    );
    const stretches = [
      [0, 240],
      [0, 120],
      [900, 120],
      [0, 180],
      [2 ** 31 - 70, 180],
      [2 ** 32 - 70, 180],
    ];
    expect(read).toEqual(stretches.map((stretch) => [...expectedAmplifier(16, stretch)]));
  },
);

test("closing a long piece that has lost a file keeps the others, and a folder that is gone is an error", async () => {
  const { folder, path, files } = record([[0, 12_000]], { layout: "per-signal" });
  rmSync(join(path, "supply.dat"));
  expect((await closeCutPiece(folder, files[0])).files).toEqual(files.slice(0, -1));
  await expect(closeCutPiece(join(folder, "unplugged"), files[0])).rejects.toMatchObject({
    code: "not-found",
  });
});

test("an empty destination stays the same folder, so that a shell in it sees the copy", async () => {
  const [{ path }, out] = [record([[0, 120]]), scratchFolder()];
  const before = statSync(out);
  const { pieces } = await repair(path, out);
  expect(statSync(out).ino).toBe(before.ino);
  expect(readdirSync(out).sort()).toEqual([...pieces, "SHA256SUMS"].sort());
});
