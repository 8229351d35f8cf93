import { linkSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { EXPORT_FORMATS, exportRecording, openRecording } from "../index.ts";
import { record } from "../testing/fixtures.ts";
import { exported, sessionFolder, sha256 } from "./testing/exports.ts";

const contentsOf = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
    const path = join(entry.parentPath, entry.name);
    return entry.isFile() ? `${path} ${sha256(readFileSync(path))}` : path;
  });

describe.each(EXPORT_FORMATS)("an export to %s", (format) => {
  test("overwrites only with force, and keeps the older files until it has succeeded", async () => {
    const folder = scratchFolder();
    const destination = join(folder, "out");
    await exported(record([[0, 60]]).path, format, { destination });
    const before = contentsOf(folder);
    const longer = record([[0, 120]]).path;
    await expect(exported(longer, format, { destination })).rejects.toMatchObject({ code: "exists" });
    const controller = new AbortController();
    const cancelling = {
      destination,
      force: true,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    };
    await expect(exported(longer, format, cancelling)).rejects.toMatchObject({ code: "cancelled" });
    expect(contentsOf(folder)).toEqual(before);
    await exported(longer, format, { destination, force: true });
    expect(contentsOf(folder)).toHaveLength(before.length);
    expect(contentsOf(folder)).not.toEqual(before);
  });

  test("leaves nothing, not even its new folders, when the source fails", async () => {
    const { folder: source, paths } = record([
      [0, 600],
      [900, 600],
    ]);
    const recording = await openRecording(source);
    truncateSync(paths[1], 9000);
    const folder = scratchFolder();
    await expect(
      exportRecording(recording, { format, destination: join(folder, "a/b/out") }),
    ).rejects.toThrow(paths[1]);
    expect(contentsOf(folder)).toEqual([]);
  });
});

test("force never writes over or inside the source, under whatever name", async () => {
  const file = record([[0, 60]]);
  const dats = record([[0, 60]], { layout: "per-signal" });
  const session = sessionFolder();
  const links = scratchFolder();
  symlinkSync(dats.path, join(links, "folder"), "junction");
  linkSync(file.path, join(links, "out.json"));
  const contents = () => [file.folder, dats.folder, session.folder].flatMap(contentsOf);
  const before = contents();
  for (const [source, format, destination] of [
    [file.path, "raw", file.path],
    [file.path, "raw", join(links, "out")],
    [file.path, "traditional", file.folder],
    [dats.path, "raw", join(dats.path, "amplifier.dat")],
    [dats.path, "per-channel", dats.folder],
    [dats.path, "mat", join(links, "folder/new/out.mat")],
    [session.paths[0], "nwb", join(session.folder, "session.json")],
  ] as const) {
    await expect(exported(source, format, { destination, force: true })).rejects.toMatchObject({
      code: "into-source",
    });
  }
  expect(contents()).toEqual(before);
});

test("force deletes no other file, and mixes no two layouts in one folder", async () => {
  const { path } = record([[0, 60]]);
  const destination = scratchFolder();
  writeFileSync(join(destination, "thesis.txt"), "years of work");
  await exported(path, "per-signal", { destination, force: true });
  await expect(exported(path, "per-channel", { destination, force: true })).rejects.toThrow(
    /amplifier.dat would be taken for a part/,
  );
  await expect(exported(path, "raw", { destination, force: true })).rejects.toThrow(/not a plain file/);
  expect(readFileSync(join(destination, "thesis.txt"), "utf8")).toBe("years of work");
});
