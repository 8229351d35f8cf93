import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeJoinToken } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { LogFile } from "./log-file.ts";

const linesOf = (path: string) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("writes nothing until opened, then one line for each entry, without secrets", async () => {
  const folder = join(scratchFolder(), "logs");
  const log = new LogFile(folder, "agent");
  const code = `join_${"a1".repeat(24)}`;
  log.write({
    level: "info",
    message: `${code}\n${encodeJoinToken({ consoleUrl: "https://a", code })}`,
    rig: "r",
  });
  expect(existsSync(folder)).toBe(false);
  log.open();
  await log.close();
  expect(linesOf(join(folder, "agent.log"))).toEqual([
    { time: expect.stringMatching(/^\d{4}-/), level: "info", message: "[secret]\n[secret]", rig: "r" },
  ]);
});

test("keeps the five newest full files", async () => {
  const folder = scratchFolder();
  const log = new LogFile(folder, "console", 1);
  for (let round = 1; round <= 7; round++) {
    log.open();
    log.write({ level: "info", message: ".".repeat(2 ** 20), round });
    await log.close();
  }
  const files = readdirSync(folder).sort();
  expect(files.slice(1).map((name) => linesOf(join(folder, name))[0].round)).toEqual([7, 6, 5, 4, 3]);
});

test("goes on after the disk has failed, and says how many lines are missing", async () => {
  const folder = join(scratchFolder(), "logs");
  writeFileSync(folder, "");
  const log = new LogFile(folder, "agent");
  log.open();
  log.write({ level: "info", message: "lost" });
  await log.close();
  rmSync(folder);
  log.open();
  log.write({ level: "info", message: "kept" });
  await log.close();
  expect(linesOf(join(folder, "agent.log"))).toMatchObject([{ message: "kept", linesLost: 1 }]);
});
