import { spawnSync } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import {
  appendChecksums,
  bytesPerSecond,
  findRecordings,
  hashFile,
  LAYOUTS,
  openRecording,
  parseChecksums,
  RecordingWriter,
  serialiseHeader,
} from "../index.ts";
import { faultyDisk } from "../testing/faulty-disk.ts";
import {
  blocksOf,
  everySignal,
  expectedAmplifier,
  record,
  sameValues,
  testHeader,
} from "../testing/fixtures.ts";

const header = testHeader(everySignal);

function start(options = {}) {
  const [folder, opened, closed] = [scratchFolder(), [], []];
  const writer = new RecordingWriter({
    folder,
    header,
    baseName: "rat",
    layout: "traditional",
    startedAt: "2024-03-09T14:30:00",
    onFileOpened: (file) => opened.push(file),
    onFileClosed: (file) => closed.push(file),
    ...options,
  });
  return { writer, folder, opened, closed };
}

async function expectTrueReports(folder: string, files) {
  for (const { path, bytes, sha256 } of files) {
    expect([statSync(join(folder, path)).size, await hashFile(join(folder, path))]).toEqual([bytes, sha256]);
  }
}

describe.for(LAYOUTS)("the %s writer", (layout) => {
  test("reports each file with its true size and checksum, through short writes", async () => {
    const { writer, folder, opened, closed } = start({ layout, disk: faultyDisk({ bytesPerWrite: 999 }) });
    writer.write(blocksOf(header, -60, 3000));
    expect(closed).toEqual([]);
    writer.close();
    expect(closed).toMatchObject(opened.map((file) => ({ ...file, samples: 3000, firstTimestamp: -60 })));
    await expectTrueReports(folder, closed);
    expect(writer.bytesWritten).toBe(
      serialiseHeader(header).length + Math.round(3 * bytesPerSecond(header, layout)),
    );
  });

  test("starts a new piece at each gap, also twice in one second, and they join again", async () => {
    const { folder, paths } = record(
      [
        [0, 120],
        [180, 60],
        [300, 60],
        [5000, 60],
      ],
      { layout },
    );
    const stems = paths.map((path) => basename(path, ".rhd"));
    expect(stems).toEqual([
      "rat_240309_143000",
      "rat_240309_143000_2",
      "rat_240309_143000_3",
      "rat_240309_143005",
    ]);
    expect((await openRecording(folder)).gaps.map((gap) => gap.missingSamples)).toEqual([60, 60, 4640]);
  });

  test("overwrites nothing when two recordings start in one second", async () => {
    const first = record([[0, 120]], { layout });
    record([[0, 60]], { layout, folder: first.folder });
    await expectTrueReports(first.folder, first.files);
    expect((await findRecordings(first.folder)).recordings.map(({ samples }) => samples)).toEqual([120, 60]);
  });

  test("leaves whole blocks and true checksums when the disk fills at any byte", async () => {
    const property = fc.asyncProperty(fc.nat(40_000), async (capacityBytes) => {
      const { writer, folder, closed } = start({
        layout,
        minutesPerFile: 0.004,
        disk: faultyDisk({ capacityBytes }),
      });
      expect(() => {
        for (let first = 0; ; first += 120) writer.write(blocksOf(header, first, 120));
      }).toThrow(expect.objectContaining({ code: "disk-full" }));
      expect(() => writer.write(blocksOf(header, 0, 60))).toThrow("closed");
      await expectTrueReports(folder, closed);
      expect(readdirSync(folder).sort()).toEqual([...new Set(closed.map((file) => file.piece))].sort());
      if (writer.samplesWritten === 0) return;
      const recording = await openRecording(folder);
      expect(recording.warnings).toEqual([]);
      expect(
        sameValues((await recording.read()).values, expectedAmplifier(16, [0, writer.samplesWritten])),
      ).toBe(true);
    });
    await fc.assert(property, { seed: 7, numRuns: 25 });
  });

  test("reads its samples in place from wider frames, in any order", async () => {
    const plain = testHeader();
    const blocks = blocksOf(plain, 0, 30_000);
    const columns = blocks.amplifier.columns.map((channel) => 40 - 2 * channel);
    const words = new Uint16Array(new SharedArrayBuffer(2 * 50 * 30_000));
    for (const [index, value] of blocks.amplifier.words.entries())
      words[50 * Math.floor(index / 16) + columns[index % 16]] = value;
    const { writer, folder } = start({ layout, header: plain });
    writer.write({ ...blocks, amplifier: { words, stride: 50, columns } });
    writer.close();
    expect(
      sameValues((await (await openRecording(folder)).read()).values, expectedAmplifier(16, [0, 30_000])),
    ).toBe(true);
  });
});

test("splits by samples at a whole block, and leaves no empty last file", () => {
  const { files } = record(
    [
      [0, 60_060],
      [60_060, 59_940],
    ],
    { header: testHeader({ chips: [] }), minutesPerFile: 1 },
  );
  expect(files).toMatchObject([
    { path: "rat_240309_143000.rhd", firstTimestamp: 0, samples: 60_000 },
    { path: "rat_240309_143100.rhd", firstTimestamp: 60_000, samples: 60_000 },
  ]);
});

test("names files by this computer's clock, and keeps a base name from leading elsewhere", () => {
  const { files } = record([[0, 60]], {
    baseName: "../rat:7",
    startedAt: new Date(2024, 11, 31, 23, 59, 58),
  });
  expect(files[0].path).toBe("..-rat-7_241231_235958.rhd");
});

test("refuses a channel name that would lead out of its folder", () => {
  const groups = header.groups.map((group) => ({
    ...group,
    channels: group.channels.map((channel) => ({ ...channel, name: `/../${channel.name}` })),
  }));
  expect(() => start({ layout: "per-channel", header: { ...header, groups } })).toThrow(
    expect.objectContaining({ code: "bad-channel-name" }),
  );
});

test("refuses part of a block, a missing signal and a short table, and writes nothing", () => {
  const { writer, folder } = start();
  const blocks = blocksOf(header, 0, 120);
  for (const bad of [{ samples: 100 }, { adc: undefined }, { samples: 180 }, { firstTimestamp: 0.5 }]) {
    expect(() => writer.write({ ...blocks, ...bad })).toThrow(
      expect.objectContaining({ code: "bad-blocks" }),
    );
  }
  expect(readdirSync(folder)).toEqual([]);
});

test("does not vouch for a file that could not be synced", () => {
  const { writer, closed } = start({ disk: faultyDisk({ syncFails: true }) });
  writer.write(blocksOf(header, 0, 60));
  expect(() => writer.sync()).toThrow(expect.objectContaining({ code: "write-failed" }));
  expect(closed).toEqual([]);
});

test.skipIf(process.platform === "win32")("notices at the next sync that its folder has vanished", () => {
  const { writer, folder } = start();
  writer.write(blocksOf(header, 0, 60));
  rmSync(folder, { recursive: true });
  expect(() => writer.sync()).toThrow(expect.objectContaining({ code: "not-found" }));
});

describe("SHA256SUMS", () => {
  test.skipIf(spawnSync("sha256sum", ["--version"]).status !== 0)("is accepted by sha256sum", () => {
    const { folder, files } = record(
      [
        [0, 60],
        [120, 60],
      ],
      { layout: "per-signal", baseName: "Maus ö" },
    );
    for (const file of files) appendChecksums(folder, [file]);
    const { status, stdout } = spawnSync("sha256sum", ["--strict", "-c", "SHA256SUMS"], {
      cwd: folder,
      encoding: "utf8",
    });
    expect([status, stdout.match(/: OK/g).length]).toEqual([0, files.length]);
  });

  test("keeps odd names, and goes on after a line that a crash tore", () => {
    const folder = scratchFolder();
    const checksums = ["a\\b\nc.rhd", " *x.rhd"].map((path) => ({ path, sha256: "ab".repeat(32) }));
    appendFileSync(join(folder, "SHA256SUMS"), "12ab");
    appendChecksums(folder, checksums);
    const text = readFileSync(join(folder, "SHA256SUMS"), "utf8");
    for (const variant of [text, `\uFEFF${text.replaceAll("\n", "\r\n")}`])
      expect(parseChecksums(variant)).toEqual({ checksums, badLines: [1] });
  });
});
