import { cpSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { testIndexer } from "./testing/test-indexer.ts";

const THREE_PIECES = [[[0, 120_060]], { minutesPerFile: 1 }];

test("a second scan reads only what changed", async () => {
  const { root, write, index, entries } = testIndexer();
  write("a");
  const last = write("b", ...THREE_PIECES).paths[2];
  renameSync(last, join(root, "held-back"));
  expect(await index()).toMatchObject({ files: 3, filesRead: 3, entries: 2, added: 2 });
  expect(await index()).toMatchObject({ files: 3, filesRead: 0, entries: 2, added: 0 });

  renameSync(join(root, "held-back"), last);
  write("c");
  expect(await index()).toMatchObject({ files: 5, filesRead: 2, entries: 3, added: 1 });
  expect(entries({ minSeconds: 1 })).toMatchObject([{ samples: 120_060 }]);
});

test("nothing is written beside old files", async () => {
  const { root, write, index, entries, descriptions, indexer } = testIndexer();
  write("a");
  write("b", undefined, { layout: "per-signal" });
  const snapshot = () =>
    [".", ...readdirSync(root, { recursive: true })].map((name) => [
      name,
      statSync(join(root, name)).ctimeMs,
    ]);
  const before = snapshot();
  const { id } = await index();
  descriptions.edit([entries()[0].id], { notes: "Fine", verdict: "good" }, "Maria");
  await index();
  indexer.remove(id);
  expect(snapshot()).toEqual(before);
});

test("a folder that is moved or renamed keeps its notes, and is found under its new name only", async () => {
  const { root, write, index, entries, copies, descriptions } = testIndexer();
  const { folder, path } = write("inbox");
  await index();
  const [{ id }] = entries();
  descriptions.edit([id], { notes: "Left bulb" }, "Maria");
  renameSync(folder, join(root, "sorted"));
  await index();
  const moved = join(root, "sorted", basename(path));
  expect(entries({ query: "sorted" })).toMatchObject([{ id, notes: "Left bulb", path: moved }]);
  expect(copies(id)).toEqual([{ path: moved, reachable: true }]);
  expect(entries({ query: "inbox" })).toEqual([]);
});

test("so does one that moves out of the indexed folder and is indexed where it went", async () => {
  const { root, write, index, entries, copies, descriptions } = testIndexer();
  const { folder, path } = write("old-disk");
  await index(folder);
  const [{ id }] = entries();
  descriptions.edit([id], { notes: "Left bulb" }, "Maria");
  renameSync(folder, join(root, "nas"));
  await index(join(root, "nas"));
  const moved = join(root, "nas", basename(path));
  expect(entries()).toMatchObject([{ id, notes: "Left bulb", path: moved }]);
  expect(copies(id)).toEqual([
    { path: moved, reachable: true },
    { path, reachable: false },
  ]);
});

test("the same recording in two places is one entry with two copies, which tells of the longer", async () => {
  const { root, write, index, entries, copies } = testIndexer();
  const { folder, paths } = write("whole", ...THREE_PIECES);
  cpSync(folder, join(root, "backup"), { recursive: true });
  rmSync(join(root, "backup", basename(paths[2])));
  expect(await index()).toMatchObject({ entries: 1, added: 1 });
  expect(entries()).toMatchObject([{ samples: 120_060, path: paths[0] }]);
  expect(copies(entries()[0].id).map(({ path }) => path)).toEqual([
    paths[0],
    join(root, "backup", basename(paths[0])),
  ]);
});

test("pieces that arrive last to first end as one entry, which has the notes", async () => {
  const { root, write, index, entries, descriptions } = testIndexer();
  const { path } = write("copying", ...THREE_PIECES);
  renameSync(path, join(root, "held-back"));
  await index();
  descriptions.edit([entries()[0].id], { notes: "Left bulb" }, "Maria");
  renameSync(join(root, "held-back"), path);
  await index();
  expect(entries()).toMatchObject([{ samples: 120_060, notes: "Left bulb", path }]);
});

test.each([
  ["is gone", () => {}],
  ["is an empty mount point", mkdirSync],
])("a folder that %s is unreachable, not deleted, and comes back without being read", async (_, leave) => {
  const { root, write, index, entries } = testIndexer();
  const { folder } = write("nas");
  await index(folder);
  renameSync(folder, join(root, "unmounted"));
  leave(folder);
  expect(await index(folder)).toMatchObject({ entries: 1, failure: { code: "not-found" } });
  expect(entries()).toMatchObject([{ unreachable: true, samples: 600 }]);

  rmSync(folder, { recursive: true, force: true });
  renameSync(join(root, "unmounted"), folder);
  expect(await index(folder)).toMatchObject({ failure: null, filesRead: 0 });
  expect(entries()).toMatchObject([{ unreachable: false }]);
});

test("a folder whose only file was junk is simply empty once that is removed", async () => {
  const { root, index } = testIndexer();
  writeFileSync(join(root, "page.rhd"), "<html>");
  expect((await index()).problems).toHaveLength(1);
  rmSync(join(root, "page.rhd"));
  expect(await index()).toMatchObject({ failure: null, problems: [] });
});

test("what lies on a rig that is off is unreachable until the rig is back", async () => {
  const { root, rig, write, index, entries } = testIndexer();
  write("a");
  await index(root, { rig: "rig-1" });
  rig.online = false;
  expect(await index(root, { rig: "rig-1" })).toMatchObject({ entries: 1, failure: { code: "rig-offline" } });
  expect(entries()).toMatchObject([{ unreachable: true }]);
  rig.online = true;
  expect(entries()).toMatchObject([{ unreachable: false }]);
});

test("a folder that was added while its rig was off is scanned once the rig is back", async () => {
  const { root, rig, clock, write, index, entries, indexer } = testIndexer();
  write("a");
  rig.online = false;
  const { id } = await index(root, { rig: "rig-1" });
  rig.online = true;
  clock.utcMs += 5 * 60_000;
  indexer.scanDue();
  await indexer.idle(id);
  expect(entries()).toHaveLength(1);
});

test("only a watched folder is scanned again, and only when its time has come", async () => {
  const { clock, write, index, entries, indexer } = testIndexer();
  const ids = [
    (await index(write("watched").folder, { watched: true })).id,
    (await index(write("once").folder)).id,
  ];
  for (const name of ["watched", "once"]) write(`${name}/later`);
  const laterAfter = async (minutes) => {
    clock.utcMs += minutes * 60_000;
    indexer.scanDue();
    await Promise.all(ids.map((id) => indexer.idle(id)));
    return entries({ query: "later" }).map(({ path }) => path);
  };
  expect(await laterAfter(4)).toEqual([]);
  expect(await laterAfter(1)).toEqual([expect.stringContaining("watched")]);
});

test("forgetting a folder keeps what was described or lies in another indexed folder", async () => {
  const { write, index, entries, descriptions, indexer } = testIndexer();
  const [, { folder: inner }] = [write("plain"), write("inner"), write("described")];
  const { id } = await index();
  await index(inner);
  descriptions.edit([entries({ query: "described" })[0].id], { notes: "Left bulb" }, "Maria");
  expect(indexer.remove(id)).toBe(1);
  expect(entries({ query: "inner" })).toMatchObject([{ unreachable: false }]);
  expect(entries({ query: "bulb" })).toMatchObject([{ unreachable: true }]);
  expect(entries()).toHaveLength(2);
});
