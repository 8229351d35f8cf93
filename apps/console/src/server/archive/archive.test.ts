import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { RigdeckError } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../../test/support/scratch.ts";
import { DAY_MS } from "../day.ts";
import { bytesOf, findOffer } from "../fetch/offers.ts";
import { deleteSession } from "./delete-session.ts";
import { archiveLab } from "./testing/archive-lab.ts";

const read = (...path) => readFileSync(join(...path));
const causes = ({ alerts }) => alerts.open().map(({ cause }) => cause);
const isComplete = (session) => () => session.report().archive.complete;

async function archivedSession(lab, folder?) {
  const session = lab.begin(folder);
  const content = session.closeFile("a.rhd");
  session.end();
  await lab.until(isComplete(session));
  return { ...session, content };
}

async function download(lab, id, path) {
  const parts = [];
  for await (const part of bytesOf(await findOffer(lab.parts, id, path))) parts.push(part);
  return Buffer.concat(parts);
}

test("files go to the archive during the recording, and can be had from there when the rig dies", async () => {
  const lab = await archiveLab();
  const session = lab.begin();
  const first = session.closeFile("a.rhd");
  await lab.until(() => session.report().archive.verifiedFiles === 1);
  lab.rig.online = false;
  session.closeFile("b.rhd");
  expect(session.report().archive).toMatchObject({
    complete: false,
    holdUp: expect.stringContaining("offline"),
  });
  expect(JSON.parse(read(session.archived, "session.json")).id).toBe(session.id);
  expect(await download(lab, session.id, "a.rhd")).toEqual(first);
  await expect(download(lab, session.id, "b.rhd")).rejects.toMatchObject({ code: "unreachable" });
});

test("a writer that is behind pauses the upload, which alerts after an hour and then goes on where it was", async () => {
  const lab = await archiveLab({ rules: { megabytesPerSecond: 4 } });
  lab.rig.before = (_name, { start }) => {
    if (start > 0) throw new RigdeckError("writer-behind", "The disk is behind.");
  };
  const session = lab.begin();
  const content = session.closeFile("a.rhd", 1_200_000);
  session.end();
  await lab.until(() => session.report().archive.holdUp);
  expect(causes(lab)).toEqual([]);
  lab.clock.utcMs += 3_600_000;
  await lab.until(() => causes(lab).includes("archive-behind"));
  expect(lab.alerts.open()[0].message).toContain("The disk is behind.");

  lab.rig.before = () => {};
  await lab.until(() => causes(lab).length === 0);
  expect(read(session.archived, "a.rhd").equals(content)).toBe(true);
  expect(lab.rig.sent.filter(({ path }) => path === "a.rhd").map(({ start }) => start)).toEqual([
    0, 1_000_000,
  ]);
});

test("a folder that is behind its session's end is not complete until its rig has mended it", async () => {
  const lab = await archiveLab();
  const session = lab.begin();
  lab.rig.online = false;
  const unended = read(session.folder, "session.json");
  session.end();
  const ended = read(session.folder, "session.json");
  writeFileSync(join(session.folder, "session.json"), unended);
  lab.rig.online = true;
  await lab.until(() => session.report().archive.holdUp?.includes("has yet to close"));
  writeFileSync(join(session.folder, "session.json"), ended);
  await lab.until(isComplete(session));
  expect(read(session.archived, "session.json")).toEqual(ended);
});

test("uploads keep to the rate limit", async () => {
  const lab = await archiveLab({ rules: { megabytesPerSecond: 0.1 } });
  const session = lab.begin();
  const startedMs = performance.now();
  session.closeFile("a.rhd", 50_001);
  await lab.until(() => session.report().archive.verifiedFiles === 1);
  expect(performance.now() - startedMs).toBeGreaterThan(480);
});

test("rubbish in a partial file makes it start over", async () => {
  const lab = await archiveLab();
  const session = lab.begin();
  session.closeFile("a.rhd");
  await lab.until(() => session.report().archive.verifiedFiles === 1);
  writeFileSync(join(session.archived, "b.rhd.part"), Buffer.alloc(300));
  const content = session.closeFile("b.rhd");
  session.end();
  await lab.until(isComplete(session));
  expect([read(session.archived, "b.rhd"), causes(lab)]).toEqual([content, []]);
});

test("a file that was damaged on its rig is kept and alerted, and the rig is never freed of its session", async () => {
  const lab = await archiveLab({ rules: { freeAfterDays: 0 } });
  const damaged = lab.begin();
  damaged.closeFile("a.rhd", 1000, (content) => content.subarray(1));
  damaged.end();
  await lab.until(isComplete(damaged));
  expect(damaged.report().copies[0]).toMatchObject({ kind: "archive", lastVerifiedUtcMs: null });
  expect(causes(lab)).toEqual(["archive-damaged"]);
  expect(read(damaged.archived, "a.rhd")).toEqual(read(damaged.folder, "a.rhd"));

  // It has the same name, and so also shows that no folder of the archive is shared.
  const sound = await archivedSession(lab);
  await lab.until(() => !existsSync(sound.folder));
  expect(read(`${sound.archived}_${sound.id}`, "a.rhd")).toEqual(sound.content);
  expect(existsSync(join(damaged.folder, "a.rhd"))).toBe(true);
});

test("retention waits for its day, and reads the archive back first instead of trusting its records", async () => {
  const lab = await archiveLab();
  const session = await archivedSession(lab);
  await lab.archive.changeRules({ freeAfterDays: 7 });
  lab.clock.utcMs += 6 * DAY_MS;
  await lab.archive.archivist.tending.run();
  await lab.archive.archivist.tending.run();
  expect(existsSync(join(session.folder, "a.rhd"))).toBe(true);

  writeFileSync(join(session.archived, "a.rhd"), Buffer.alloc(1000));
  lab.clock.utcMs += 2 * DAY_MS;
  await lab.until(() => !existsSync(session.folder));
  expect([read(session.archived, "a.rhd"), causes(lab)]).toEqual([session.content, ["archive-damaged"]]);
});

test("freeing a rig keeps the archive's version of a side file that has since changed on the rig", async () => {
  const lab = await archiveLab();
  const session = lab.begin();
  session.closeFile("a.rhd");
  writeFileSync(join(session.folder, "a.rhd.spare"), "the last samples");
  session.end();
  await lab.until(isComplete(session));
  writeFileSync(join(session.folder, "a.rhd.spare"), "");
  await lab.archive.changeRules({ freeAfterDays: 0 });
  await lab.until(() => !existsSync(session.folder));
  const aside = join(lab.nas, "changed", session.id);
  expect(readdirSync(aside).map((name) => String(read(aside, name)))).toEqual(["the last samples"]);
});

test("the scrub comes by itself, and a download passes a damaged copy by", async () => {
  const lab = await archiveLab();
  const session = await archivedSession(lab);
  writeFileSync(join(session.archived, "a.rhd"), Buffer.alloc(1000));
  lab.rig.online = false;
  lab.clock.utcMs += 30 * DAY_MS;
  await lab.until(() => causes(lab).includes("archive-damaged"));
  lab.rig.online = true;
  expect(await download(lab, session.id, "a.rhd")).toEqual(session.content);
});

test("a download goes on from the rig when the archive fails under it", async () => {
  const lab = await archiveLab();
  const session = await archivedSession(lab);
  rmSync(join(session.archived, "a.rhd"));
  expect(await download(lab, session.id, "a.rhd")).toEqual(session.content);
});

test("a session on a disk that is gone is unreachable, and archived when its rig is back with it", async () => {
  const lab = await archiveLab();
  lab.rig.online = false;
  const session = lab.begin();
  session.closeFile("a.rhd");
  session.end();
  renameSync(session.folder, `${session.folder}.away`);
  lab.rig.online = true;
  await lab.until(() => causes(lab).includes("archive-source-gone"));
  expect(session.report().copies).toMatchObject([{ kind: "original", reachable: false }]);

  await lab.until(() => lab.archive.archivist.backlog.waiting.length === 0);
  renameSync(`${session.folder}.away`, session.folder);
  lab.fleet.emit("back", "rig-1");
  await lab.until(isComplete(session));
  expect(session.report().copies.map(({ reachable }) => reachable)).toEqual([true, true]);
});

test("an archive that stays away alerts; under a new path it keeps its checks, and another starts afresh", async () => {
  const lab = await archiveLab();
  const session = await archivedSession(lab);
  const { lastVerifiedUtcMs } = session.report().copies[0];
  const moved = join(scratchFolder(), "moved");
  await lab.archive.archivist.saving.run();
  renameSync(lab.nas, moved);
  await lab.until(() => causes(lab).includes("archive-unreachable"));
  await expect(lab.archive.setFolder(lab.nas)).rejects.toMatchObject({ code: "not-found" });

  await lab.archive.setFolder(moved);
  const path = join(moved, "sessions", "rig-1", "night");
  expect(session.report().copies[0]).toMatchObject({
    kind: "archive",
    path,
    reachable: true,
    lastVerifiedUtcMs,
  });
  expect(causes(lab)).toEqual([]);

  await lab.archive.setFolder(scratchFolder());
  await lab.until(isComplete(session));
  expect(session.report().copies.map(({ kind }) => kind)).toEqual(["indexed", "archive", "original"]);
});

test("a rig that records straight into the archive's folder still gets a second copy", async () => {
  const nas = scratchFolder();
  const lab = await archiveLab({ nas });
  await lab.archive.archivist.saving.run();
  const session = await archivedSession(lab, join(nas, "sessions", "rig-1", "night"));
  expect(session.report().archive.folder).toBe(`${session.folder}_${session.id}`);
});

test("what people wrote about an old recording outlives the catalog, and is not written beside it", async () => {
  const lab = await archiveLab();
  lab.write("2019");
  await lab.index();
  const [{ id }] = lab.entries();
  const before = readdirSync(lab.root, { recursive: true });
  lab.descriptions.edit([id], { notes: "Good units.", verdict: "good" }, "admin");
  await lab.until(() => existsSync(join(lab.nas, "descriptions", `${id}.json`)));
  expect(readdirSync(lab.root, { recursive: true })).toEqual(before);
  lab.archive.close();

  const next = await archiveLab({ nas: lab.nas });
  await next.index(lab.root);
  await next.until(() => next.descriptions.read(id).editedAt);
  expect(next.descriptions.read(id)).toEqual(lab.descriptions.read(id));
});

test("a catalog that was backed up in mid-session learns the rest of that session from the archive", async () => {
  const lab = await archiveLab();
  const session = lab.begin();
  session.closeFile("a.rhd");
  await lab.until(() => existsSync(join(session.archived, "a.rhd")));
  await lab.archive.archivist.saving.run();
  session.hideFromCatalog();
  session.closeFile("b.rhd");
  session.end();
  cpSync(session.folder, session.archived, { recursive: true });

  await lab.archive.setFolder(lab.nas);
  await lab.until(isComplete(session));
  expect(lab.entries()).toMatchObject([{ id: session.id, status: "complete", bytes: 2000 }]);
});

test("deleting refuses a running session and a rig that is off, and never touches an indexed copy", async () => {
  const lab = await archiveLab();
  const remove = (id, leaveUnreachable = false) =>
    deleteSession(lab.parts, { id, leaveUnreachable, by: "admin" });
  const session = await archivedSession(lab);
  await expect(remove(lab.begin().id, true)).rejects.toMatchObject({ code: "still-recording" });
  mkdirSync(join(lab.root, "mine"));
  writeFileSync(join(lab.root, "mine", "session.json"), read(session.folder, "session.json"));
  await lab.index();

  lab.rig.online = false;
  await expect(remove(session.id)).rejects.toThrow("Nothing was deleted");
  expect(existsSync(join(session.archived, "a.rhd"))).toBe(true);
  expect(await remove(session.id, true)).toEqual({
    deleted: [session.archived],
    left: [join(lab.root, "mine"), `${session.folder} on rig-1`],
  });
  expect([session.archived, session.folder, join(lab.root, "mine")].map(existsSync)).toEqual([
    false,
    true,
    true,
  ]);
});

test("deleting a session takes the console's overview of it along, and no other", async () => {
  const lab = await archiveLab();
  const { id } = await archivedSession(lab);
  const { overviewsFolder } = lab.parts;
  for (const name of [id, "other"]) {
    mkdirSync(join(overviewsFolder, name));
    writeFileSync(join(overviewsFolder, name, "overview-1.rdo"), "");
  }
  lab.rig.online = false;
  await deleteSession(lab.parts, { id, leaveUnreachable: true, by: "admin" });
  expect(readdirSync(overviewsFolder)).toEqual(["other"]);
});
