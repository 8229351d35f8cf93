import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { rigdeck } from "../support/rigdeck.ts";
import { downloader, recordSession } from "./steps.ts";

// One lab's story, in order.
let lab: Lab;
let rig: Awaited<ReturnType<Lab["addRig"]>>;
let night: Awaited<ReturnType<typeof recordSession>>;
let bytes: Buffer;
let nas: string;

beforeAll(async () => {
  lab = await startLab();
  rig = await lab.addRig("rig-1", { channels: 16, args: ["--speed", "4"] });
  nas = join(lab.folder, "NAS (Labor 2)");
  mkdirSync(nas);
});
afterAll(() => lab.close());

const inArchive = ({ path }, ...names) => join(nas, "sessions", "rig-1", basename(path), ...names);
const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
const copiesOf = async ({ id }, api = lab.api) => (await api.archive.copies.query({ id })).copies;
const VERIFIED = { kind: "archive", reachable: true, lastVerifiedUtcMs: expect.any(Number) };
const downloaded = async ({ id, file }, token?) =>
  downloader(lab, token)(`/api/sessions/${id}/files/${file}`);

test("an upload that is cut in the middle is resumed, and its copy verified", async () => {
  await lab.api.archive.setFolder.mutate({ folder: ` "${nas}/" ` });
  await lab.api.archive.changeRules.mutate({ megabytesPerSecond: 0.5 });
  night = await recordSession(lab, "rig-1", 4);
  const original = join(night.path, night.file);
  const partial = inArchive(night, `${night.file}.part`);
  bytes = readFileSync(original);
  await expect.poll(() => sizeOf(partial), { interval: 20 }).toBeGreaterThan(100_000);
  await lab.killConsole();
  expect(sizeOf(partial)).toBeLessThan(bytes.length);

  // What has arrived is blanked on the rig, so an upload that started over could not match the checksum.
  writeFileSync(original, Buffer.from(bytes).fill(0, 0, sizeOf(partial)));
  await lab.startConsole();
  await lab.api.archive.changeRules.mutate({ megabytesPerSecond: null });
  await expect.poll(() => copiesOf(night)).toMatchObject([VERIFIED, { kind: "original" }]);
  expect(readFileSync(inArchive(night, night.file)).equals(bytes)).toBe(true);
  expect((await rigdeck(["verify", inArchive(night)])).code).toBe(0);
  writeFileSync(original, bytes);
});

test("one changed byte in the archive raises an alert, and the rig's file mends it", async () => {
  const changed = Buffer.from(bytes);
  changed[1_000_000] ^= 1;
  writeFileSync(inArchive(night, night.file), changed);
  await lab.api.archive.scrub.mutate();
  await expect
    .poll(async () => JSON.parse((await lab.cli("alerts", "--json")).stdout))
    .toContainEqual(
      expect.objectContaining({
        ...{ cause: "archive-damaged", level: "fault", sessionIds: [night.id] },
        message: expect.stringContaining(`${night.file} of ${basename(night.path)} has changed`),
      }),
    );
  await expect.poll(() => copiesOf(night)).toMatchObject([VERIFIED, { kind: "original" }]);
  expect(readFileSync(inArchive(night, night.file)).equals(bytes)).toBe(true);
  const aside = join(nas, "changed", night.id);
  expect(readFileSync(join(aside, readdirSync(aside)[0])).equals(changed)).toBe(true);
});

test("an unmounted archive is unreachable, not damaged, and nothing is written to its mount point", async () => {
  renameSync(nas, `${nas}.away`);
  mkdirSync(nas);
  await lab.api.archive.scrub.mutate();
  const later = await recordSession(lab, "rig-1", 1);
  await expect
    .poll(async () => (await lab.api.archive.status.query()).state)
    .toMatchObject({
      unreachable: expect.stringContaining("mount"),
      damaged: [],
      backlog: [{ sessions: 1 }],
    });
  expect(await copiesOf(night)).toMatchObject([{ kind: "original" }, { ...VERIFIED, reachable: false }]);
  expect((await downloaded(night)).body.equals(bytes)).toBe(true);
  await expect(lab.api.archive.deleteSession.mutate({ id: night.id })).rejects.toThrow("not mounted");
  expect(readdirSync(nas)).toEqual([]);

  rmSync(nas, { recursive: true });
  renameSync(`${nas}.away`, nas);
  await expect.poll(() => copiesOf(later)).toMatchObject([VERIFIED, { kind: "original" }]);

  const { deleted } = await lab.api.archive.deleteSession.mutate({ id: later.id });
  expect(deleted).toEqual([`${later.path} on rig-1`, inArchive(later)]);
  expect([later.path, inArchive(later)].filter(existsSync)).toEqual([]);
  await expect(lab.api.sessions.get.query({ id: later.id })).rejects.toThrow("no session");
});

test("the retention rule frees the rig, and takes what was added since with it", async () => {
  writeFileSync(join(night.path, "sorting notes.txt"), "two units");
  await lab.api.archive.changeRules.mutate({ freeAfterDays: 0 });
  await expect.poll(() => copiesOf(night)).toMatchObject([VERIFIED]);
  expect(existsSync(night.path)).toBe(false);
  expect(readFileSync(inArchive(night, "sorting notes.txt"), "utf8")).toBe("two units");
  expect((await lab.api.sessions.get.query({ id: night.id })).path).toBe(inArchive(night));
  await rig.stop();
});

test("with the database deleted, the archive brings the session back with what people wrote; so does a backup", async () => {
  const { id } = night;
  await lab.api.subjects.save.mutate({
    formerName: "mouse-12",
    subject: { name: "mouse-12", species: "Mus musculus", sex: "female" },
  });
  const change = { notes: "Slept well.", addTags: ["sleep"], verdict: "good" as const };
  await lab.api.sessions.describe.mutate({ ids: [id], change });
  const written = await lab.api.sessions.description.query({ id });
  await expect
    .poll(() => JSON.parse(readFileSync(inArchive(night, "description.json"), "utf8")))
    .toEqual(written);
  const backup = JSON.parse((await rigdeck(["backup", "--data", lab.dataFolder, "--json"])).stdout);
  const restore = () => rigdeck(["restore", backup.path, "--data", lab.dataFolder]);
  expect(await restore()).toMatchObject({ code: 1, stderr: expect.stringContaining("is running") });

  await lab.console.stop();
  for (const name of readdirSync(lab.dataFolder))
    if (name.startsWith("catalog.")) rmSync(join(lab.dataFolder, name));
  await lab.startConsole();
  const token = await lab.createToken("admin");
  const api = lab.clientFor(token);
  await expect
    .poll(async () => (await api.sessions.list.query({ query: "lights off slept" })).sessions)
    .toMatchObject([{ id, status: "complete", samples: night.samples }]);
  expect(await api.sessions.description.query({ id })).toEqual(written);
  await expect.poll(() => copiesOf(night, api)).toMatchObject([VERIFIED]);
  expect((await downloaded(night, token)).body.equals(bytes)).toBe(true);

  await lab.console.stop();
  expect(await restore()).toMatchObject({ code: 0, stdout: expect.stringContaining("1 session") });
  await lab.startConsole();
  expect(await lab.api.rigs.list.query()).toMatchObject([{ name: "rig-1" }]);
});
