import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readSession, readSessionEvents } from "@rigdeck/formats";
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

test("a gap whose report a power cut took is found between the files", async () => {
  const first = await startTestRig();
  const { sessionId, path } = await first.ask("start");
  await first.untilMoreIsWritten();
  first.box.inject({ kind: "lost-bytes", bytes: 1234 });
  await until(() => first.status().state.session.gaps === 1);
  await first.untilMoreIsWritten();
  await first.close();
  const [gap] = (await readSession(path)).gaps;
  const { events } = await readSessionEvents(path);
  writeFileSync(join(path, "events.jsonl"), "");
  for (const event of events.slice(0, 3))
    appendFileSync(join(path, "events.jsonl"), `${JSON.stringify(event)}\n`);
  const unfinished = { version: 1, sessions: [{ id: sessionId, folder: path }] };
  writeFileSync(join(first.folder, "unfinished.json"), JSON.stringify(unfinished));

  const second = await startTestRig({ folder: first.folder });
  await second.ask("stop");
  expect((await readSession(path)).gaps).toMatchObject([
    { recording: 0, firstTimestamp: gap.firstTimestamp, samples: gap.samples },
    { recording: 0, samples: null },
  ]);
});
