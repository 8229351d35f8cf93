import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { localDisk, readSession, readSessionEvents } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { expectCounterSignal, startTestRig, until } from "../testing/test-rig.ts";

const untilFinished = (rig) => until(() => rig.rig.parts.sessions.parts.unfinished.sessions.length === 0);

test.each(["while it runs", "after its restart"])(
  "a folder whose disk comes back is completed by the agent %s",
  async (when) => {
    const first = await startTestRig();
    const { sessionId, path } = await first.ask("start");
    await first.untilMoreIsWritten();
    renameSync(first.sessionsFolder, `${first.sessionsFolder}-away`);
    await first.ask("mark", { text: "lights off" });
    await until(() => first.events.some(({ body }) => body.status === "failed"));
    if (when === "after its restart") await first.close();
    renameSync(`${first.sessionsFolder}-away`, first.sessionsFolder);
    await untilFinished(when === "after its restart" ? await startTestRig({ folder: first.folder }) : first);

    const session = await readSession(path);
    const published = first.events.filter((event) => event.sessionId === sessionId).map(({ id }) => id);
    expect(session.status).toBe("failed");
    expect((await readSessionEvents(path)).events.map(({ id }) => id)).toEqual([...new Set(published)]);
    expect(await expectCounterSignal(path)).toEqual([{ firstTimestamp: 0, samples: session.samples }]);
    expect(readFileSync(join(path, "SHA256SUMS"), "utf8")).toContain(session.recordings[0].files[0].sha256);
  },
);

/** As a power cut would, takes an ended session's journal back to its first few events. */
function rewind({ folder }, { sessionId, path }, eventsKept) {
  const lines = readFileSync(join(path, "events.jsonl"), "utf8").split("\n");
  writeFileSync(join(path, "events.jsonl"), `${lines.slice(0, eventsKept).join("\n")}\n`);
  const unfinished = { version: 1, sessions: [{ id: sessionId, folder: path }] };
  writeFileSync(join(folder, "unfinished.json"), JSON.stringify(unfinished));
}

test("a cut file that the restarted agent cannot close is closed later, with its gap", async () => {
  const first = await startTestRig();
  const started = await first.ask("start");
  await first.untilMoreIsWritten();
  await first.close();
  rewind(first, started, 3);
  const checksums = join(started.path, "SHA256SUMS");
  rmSync(checksums);
  mkdirSync(checksums);

  const second = await startTestRig({ folder: first.folder });
  await until(() => second.events.some(({ body }) => body.code === "repair-failed"));
  await second.untilMoreIsWritten();
  rmSync(checksums, { recursive: true });
  await second.ask("stop");
  await untilFinished(second);

  const { recordings, gaps } = await readSession(started.path);
  const [cut] = recordings[0].files;
  expect(readFileSync(checksums, "utf8")).toContain(`${cut.sha256}  ${cut.path}`);
  expect(gaps).toMatchObject([{ recording: 0, firstTimestamp: cut.samples, samples: null }]);
});

/** A session with a fault in it, whose journal is then rewound. */
async function recoveredWithJournalOf(eventsKept, fault) {
  const first = await startTestRig();
  const { sessionId, path } = await first.ask("start");
  await first.untilMoreIsWritten();
  first.box.inject(fault);
  await until(() => first.events.filter(({ body }) => body.kind === "files-opened").length === 2);
  await first.close();
  const whole = await readSession(path);
  rewind(first, { sessionId, path }, eventsKept);

  const second = await startTestRig({ folder: first.folder });
  await second.ask("stop");
  return { whole, recovered: await readSession(path) };
}

test("a gap whose report a power cut took is found between the files", async () => {
  const { whole, recovered } = await recoveredWithJournalOf(3, { kind: "lost-bytes", bytes: 1234 });
  const { firstTimestamp, samples } = whole.gaps[0];
  expect(recovered.gaps).toMatchObject([
    { recording: 0, firstTimestamp, samples },
    { recording: 0, samples: null },
  ]);
});

test.each([1, 3])("files that a journal of %i events never heard of find their recordings", async (kept) => {
  const { whole, recovered } = await recoveredWithJournalOf(kept, { kind: "fifo-overflow" });
  const filesOf = ({ recordings }) => recordings.slice(0, 2).map(({ files }) => files);
  expect(filesOf(recovered)).toEqual(filesOf(whole));
  expect(recovered.gaps.map(({ recording }) => recording)).toEqual([0, 1]);
});

test("a file whose first block the disk refused is no part of the session", async () => {
  const createFile = (path) => {
    const file = localDisk.createFile(path);
    let writes = 0;
    const refuse = () => {
      throw Object.assign(new Error("no space"), { code: "ENOSPC" });
    };
    return { ...file, write: (bytes) => (writes++ === 0 ? file.write(bytes) : refuse()) };
  };
  const rig = await startTestRig({ disk: { ...localDisk, createFile } });
  const { path } = await rig.ask("start");
  await untilFinished(rig);

  expect(await readSession(path)).toMatchObject({ status: "failed", recordings: [{ files: [] }] });
  expect(readdirSync(path).filter((name) => name.endsWith(".rhd"))).toEqual([]);
});
