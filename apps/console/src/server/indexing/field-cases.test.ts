import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { serialiseHeader } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { everySignal, mergedFile, testHeader } from "../../../../../packages/formats/src/testing/fixtures.ts";
import { hasReference, referenceJson, referencePath } from "../../../../../test/support/reference.ts";
import { testIndexer } from "./testing/test-indexer.ts";

const MINUTE = 60_000;
const onUnix = test.skipIf(process.platform === "win32");
const reasons = (problems) => problems.map(({ path, code }) => `${basename(path)} ${code}`).sort();

test("one scan takes every kind of damaged or odd recording, and names what it cannot read", async () => {
  const { root, write, index, entries } = testIndexer();
  const few = testHeader({ chips: [{ port: "C", amplifiers: 16 }], sampleRateHz: 1000 / 3 });

  const cut = write("cut").path;
  truncateSync(cut, statSync(cut).size - 100);
  const { folder: junk, header } = write("among-junk");
  writeFileSync(join(junk, "empty.rhd"), "");
  writeFileSync(join(junk, "half.rhd"), serialiseHeader(header).subarray(0, 700));
  writeFileSync(join(junk, "page.rhd"), "<html>Not found</html>");
  writeFileSync(join(junk, "session.json"), "{");
  writeFileSync(join(junk, "impedance.csv"), "Channel Number\nB-000\n");
  const replace = (name, path) => copyFileSync(path, write(name).path);
  replace(
    "gap",
    mergedFile([
      [60, 600],
      [1260, 600],
    ]),
  );
  replace(
    "restart",
    mergedFile([
      [6000, 600],
      [0, 600],
    ]),
  );
  write("triggered", [[-300, 600]]);
  write("wrapped", [[2 ** 31 - 300, 600]]);
  const split = { minutesPerFile: 1, startedAt: "2024-12-31T23:58:30" };
  write("split", [[0, 2 * MINUTE + 60]], split);
  rmSync(write("piece-missing", [[0, 2 * MINUTE + 60]], split).paths[1]);
  write("per-channel", undefined, { layout: "per-channel", header: testHeader(everySignal) });
  rmSync(join(write("no-time", undefined, { layout: "per-signal" }).path, "time.dat"));
  truncateSync(join(write("unequal", undefined, { layout: "per-signal" }).path, "amplifier.dat"), 32 * 500);
  rmSync(join(write("no-header", undefined, { layout: "per-signal" }).path, "info.rhd"));
  writeFileSync(write("header-only").path, serialiseHeader(header));
  write("no-amplifier", undefined, { header: testHeader({ ...everySignal, chips: [] }) });
  write("odd-rate", undefined, { header: few });
  renameSync(write("renamed").path, join(root, "renamed", "Maus Nr. 3 – gut.RHD"));

  const report = await index();
  expect(report.failure).toBeNull();
  expect(reasons(report.problems)).toEqual([
    "empty.rhd empty-file",
    "half.rhd cut-header",
    "page.rhd not-intan",
    "rat_240309_143000 missing-header",
    "session.json bad-session",
  ]);
  const found = entries().map((entry) => [relative(root, entry.path).split(sep)[0], entry]);
  const whole = { status: "complete", samples: 600, gapCount: 0 };
  expect(found).toHaveLength(15);
  expect(Object.fromEntries(found)).toMatchObject({
    cut: { status: "interrupted", samples: 540, endReason: expect.stringContaining("spare bytes") },
    "among-junk": { ...whole, startedAt: "2024-03-09T14:30:00", startSource: "file-name" },
    gap: { status: "interrupted", samples: 1200, gapCount: 1 },
    restart: { samples: 1200, gapCount: 0 },
    triggered: whole,
    wrapped: whole,
    split: { ...whole, samples: 2 * MINUTE + 60, startedAt: "2024-12-31T23:58:30" },
    "piece-missing": { status: "interrupted", samples: MINUTE + 60, gapCount: 1 },
    "per-channel": { ...whole, layout: "per-channel", startSource: "folder-name" },
    "no-time": { samples: 600, layout: "per-signal" },
    unequal: { status: "interrupted", samples: 500 },
    "header-only": { samples: 0, amplifierChannels: 16 },
    "no-amplifier": { ...whole, amplifierChannels: 0 },
    "odd-rate": { sampleRateHz: Math.fround(1000 / 3) },
    renamed: { ...whole, name: "Maus Nr. 3 – gut", startedAt: null, startSource: null },
  });
});

test("a file that is still growing stays one entry, with its notes, from its header on", async () => {
  const { write, index, entries, descriptions } = testIndexer();
  const { path, header } = write("live", [[0, 1200]]);
  const bytes = readFileSync(path);
  const headerBytes = serialiseHeader(header).length;
  writeFileSync(path, bytes.subarray(0, headerBytes));
  await index();
  descriptions.edit([entries()[0].id], { notes: "First light" }, "Maria");

  appendFileSync(path, bytes.subarray(headerBytes, -3000));
  await index();
  expect(entries()).toMatchObject([{ samples: 1080, status: "interrupted", notes: "First light" }]);
  appendFileSync(path, bytes.subarray(-3000));
  await index();
  expect(entries()).toMatchObject([{ samples: 1200, status: "complete", notes: "First light" }]);
});

onUnix("link loops and broken links neither stop a scan nor double an entry", async () => {
  const { root, write, index, entries, copies } = testIndexer();
  const { folder, path } = write("z");
  symlinkSync(root, join(folder, "up"));
  symlinkSync(folder, join(root, "a-shortcut"));
  symlinkSync(join(root, "loop.rhd"), join(root, "loop.rhd"));
  symlinkSync(join(root, "gone"), join(root, "broken.rhd"));
  const { problems } = await index();
  expect(problems.map((problem) => basename(problem.path))).toEqual(["broken.rhd", "loop.rhd"]);
  expect(entries().map(({ id }) => copies(id))).toEqual([[{ path, reachable: true }]]);
});

onUnix("a folder that may not be read is named, and its entries are unreachable until it may", async () => {
  const { root, write, index, entries } = testIndexer();
  write("open");
  const { folder } = write("locked");
  await index();
  chmodSync(root, 0o755);
  chmodSync(folder, 0);
  // Permissions do not bind root.
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid("nobody");
  const { problems } = await index().finally(() => isRoot && process.seteuid(0));
  chmodSync(folder, 0o755);
  expect(reasons(problems)).toEqual(["locked no-permission"]);
  expect(entries({ query: "locked" })).toMatchObject([{ unreachable: true }]);
  expect(entries({ query: "open" })).toMatchObject([{ unreachable: false }]);

  expect((await index()).problems).toEqual([]);
  expect(entries({ query: "locked" })).toMatchObject([{ unreachable: false }]);
});

const factsOf = ({ layout, samples, sampleRateHz, amplifierChannels }) => ({
  layout,
  samples,
  sampleRate: sampleRateHz,
  amplifierChannels,
});

function expectEntries(entries, folder, expected) {
  const byPath = new Map(entries.map((entry) => [entry.path, factsOf(entry)]));
  expect([...byPath.keys()].sort()).toEqual(expected.map(({ path }) => join(folder, path)).sort());
  for (const listed of expected) expect(listed).toMatchObject(byPath.get(join(folder, listed.path)));
}

test.skipIf(!hasReference)("the corpus of real files gives the entries that its index lists", async () => {
  const { index, entries } = testIndexer();
  const { problems } = await index(referencePath("corpus"));
  expectEntries(entries(), referencePath("corpus"), referenceJson("corpus/index.json"));
  expect(reasons(problems)).toEqual([
    "intan_210318_010203.rhd not-intan",
    "md-s10_160705_153704.rhd not-intan",
  ]);
});

test.skipIf(!hasReference)("the files of Intan's own program do too, with the split one joined", async () => {
  const { index, entries } = testIndexer();
  const { problems } = await index(referencePath("vectors/files"));
  const listed = referenceJson("vectors/files/index.json");
  const isPiece = ({ path }) => path.startsWith("split/");
  const { samples } = referenceJson("vectors/files/split/joined.expected.json");
  const expected = [...listed.filter((file) => !isPiece(file)), { ...listed.find(isPiece), samples }];
  expectEntries(entries(), referencePath("vectors/files"), expected);
  expect(problems).toEqual([]);
});
