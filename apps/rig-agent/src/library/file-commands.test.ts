import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { fileCommands } from "./file-commands.ts";

function rigWithFiles() {
  const folder = scratchFolder();
  for (const name of ["old.rhd", "notes.txt"]) writeFileSync(join(folder, name), "0123456789");
  const load = { backlogSeconds: 0.2 };
  const sent = [];
  const commands = fileCommands(
    () => load,
    async (_partId, part) => void sent.push(String(part)),
  );
  const send = (path) => commands.sendPart({ partId: "p", folder, path, start: 7, bytes: 5 });
  return { folder, load, sent, commands, send };
}

test("sends nothing while the writer is behind, and outside a session only Intan files", async () => {
  const { load, sent, send } = rigWithFiles();
  await send("old.rhd");
  await expect(send("notes.txt")).rejects.toMatchObject({ code: "not-found" });
  load.backlogSeconds = 3;
  await expect(send("old.rhd")).rejects.toMatchObject({ code: "writer-behind" });
  expect(sent).toEqual(["789"]);
});

test("removes nothing that is not the named session's, or that is the archive's own copy", async () => {
  const { folder, commands } = rigWithFiles();
  const remove = () => commands.removeFiles({ folder, sessionId: "s", files: [{ path: "old.rhd" }] });
  await expect(remove()).rejects.toMatchObject({ code: "not-found" });
  writeFileSync(join(folder, ".archive-copy"), "s\n");
  await expect(remove()).rejects.toMatchObject({ code: "is-archive" });
  expect(existsSync(join(folder, "old.rhd"))).toBe(true);
});
