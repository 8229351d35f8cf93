import { execFileSync } from "node:child_process";
import { readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { rigdeck } from "../support/rigdeck.ts";
import { downloader, recordSession } from "./steps.ts";

let lab: Lab;
let rig: Awaited<ReturnType<Lab["addRig"]>>;
let session: Awaited<ReturnType<typeof recordSession>>;
let get: ReturnType<typeof downloader>;

beforeAll(async () => {
  lab = await startLab();
  rig = await lab.addRig("rig-1", { channels: 32, args: ["--speed", "4"] });
  // Longer than one part.
  session = await recordSession(lab, "rig-1", 4);
  get = downloader(lab, await lab.createToken("viewer"));
});
afterAll(() => lab.close());

const fileUrl = (path = session.file) => `/api/sessions/${session.id}/files/${path}`;
const original = () => readFileSync(join(session.path, session.file));

test("a file that only its rig holds comes whole, or in any range", async () => {
  const bytes = original();
  const whole = await get(fileUrl());
  expect(whole.body.equals(bytes)).toBe(true);
  expect(whole.headers.get("content-disposition")).toBe(`attachment; filename="${session.file}"`);

  const etag = whole.headers.get("etag");
  for (const [range, start, end] of [
    ["4194300-4194310", 4194300, 4194311],
    ["100-", 100, bytes.length],
    ["-7", bytes.length - 7, bytes.length],
    [`5-${bytes.length + 99}`, 5, bytes.length],
  ]) {
    const part = await get(fileUrl(), { range: `bytes=${range}`, "if-range": etag });
    expect(part.headers.get("content-range")).toBe(`bytes ${start}-${Number(end) - 1}/${bytes.length}`);
    expect([part.status, part.body.equals(bytes.subarray(Number(start), Number(end)))]).toEqual([206, true]);
  }
  expect((await get(fileUrl(), { range: `bytes=${bytes.length}-` })).status).toBe(416);
  expect((await get(fileUrl(), { range: "bytes=0-9", "if-range": '"other"' })).status).toBe(200);
});

test("the zip unpacks to a session that verifies, with its description and what people put beside it", async () => {
  writeFileSync(join(session.path, "Käfig #2 100%.txt"), "cage");
  await lab.cli("describe", session.id, "--verdict", "good");
  const zip = join(lab.folder, "session.zip");
  writeFileSync(zip, (await get(`/api/sessions/${session.id}/zip`)).body);
  execFileSync("/usr/bin/python3", ["-m", "zipfile", "-e", zip, join(lab.folder, "unpacked")]);

  const folder = join(lab.folder, "unpacked", basename(session.path));
  expect((await rigdeck(["verify", folder])).code).toBe(0);
  expect(readFileSync(join(folder, "Käfig #2 100%.txt"), "utf8")).toBe("cage");
  expect(JSON.parse(readFileSync(join(folder, "description.json"), "utf8")).verdict.value).toBe("good");
  expect(String((await get(fileUrl(encodeURIComponent("Käfig #2 100%.txt")))).body)).toBe("cage");
});

test("no path, link or upload leads out of the session's folder", async () => {
  const outside = join(rig.dataFolder, "outside.txt");
  writeFileSync(outside, "outside");
  symlinkSync(outside, join(session.path, "link.txt"));
  for (const path of [
    "..%2F..%2Foutside.txt",
    encodeURIComponent(outside),
    "..%5C..%5Coutside.txt",
    "link.txt",
  ])
    expect((await get(fileUrl(path))).status).toBe(404);

  const listed = join(session.path, session.file);
  renameSync(listed, join(lab.folder, "moved"));
  symlinkSync(outside, listed);
  expect(JSON.parse((await get(fileUrl())).body).code).toBe("outside-folder");
  rmSync(listed);
  renameSync(join(lab.folder, "moved"), listed);

  const { secret } = JSON.parse(readFileSync(join(rig.dataFolder, "identity.json"), "utf8"));
  const upload = async (authorization) =>
    (await fetch(`${lab.url}/api/parts/..%2Fx`, { method: "PUT", body: "x", headers: { authorization } }))
      .status;
  expect(await upload(`Basic ${btoa(`rig-1:${secret}`)}`)).toBe(404);
  expect(await upload(`Bearer ${lab.token}`)).toBe(401);
});

async function exported(order) {
  const { id } = await lab.api.exports.start.mutate({ id: session.id, ...order });
  const state = async () => (await lab.api.exports.get.query({ id })).state;
  await expect.poll(async () => (await state()).kind).toMatch(/done|failed/);
  return { id, ...(await state()) };
}

test("an export job gives the bytes that rigdeck export does, or its reason", async () => {
  const job = await exported({ format: "raw", channels: ["A-002..A-005"], startSeconds: 1, lfpHz: 1000 });
  const out = join(lab.folder, "by-hand.dat");
  const flags = ["--channels", "A-002..A-005", "--start", "1s", "--lfp", "1000"];
  await rigdeck(["export", session.path, "--to", "raw", "--out", out, ...flags]);
  const url = `/api/exports/${job.id}/files/${basename(session.path)}.dat`;
  expect((await get(url)).body.equals(readFileSync(out))).toBe(true);
  expect((await get(`/api/exports/${job.id}/files/..%2F..%2F..%2Fconsole.json`)).status).toBe(404);

  await lab.api.exports.remove.mutate({ id: job.id });
  expect((await get(url)).status).toBe(404);
  expect(await exported({ format: "mat", channels: ["Z-999"] })).toMatchObject({
    message: expect.stringContaining("Z-999"),
  });
  await expect(exported({ format: "traditional", lfpHz: 1000 })).rejects.toThrow("as recorded");
});

test("what people wrote in the catalog goes into an NWB export", async () => {
  await lab.api.subjects.save.mutate({
    formerName: "mouse-12",
    subject: { name: "mouse-12", species: "Mus musculus" },
  });
  await lab.api.sessions.describe.mutate({ ids: [session.id], change: { notes: "Awake throughout." } });
  const job = await exported({ format: "nwb", endSeconds: 0.1, alignTo: session.id });
  const { body } = await get(`/api/exports/${job.id}/files/${job.files[0].path}`);
  for (const text of ["Mus musculus", "Awake throughout."]) expect(body.includes(text)).toBe(true);
});

test("the files of a rig that is off stay listed, as unreachable", async () => {
  await rig.stop();
  await lab.untilOnline("rig-1", false);
  expect(await lab.api.files.list.query({ id: session.id })).toMatchObject({
    files: [{ path: session.file, reachable: false }],
    problem: expect.stringContaining("rig-1 is offline"),
  });
  for (const url of [fileUrl(), `/api/sessions/${session.id}/zip`]) {
    const { status, body } = await get(url);
    expect([status, JSON.parse(body).code]).toEqual([503, "unreachable"]);
  }
});
