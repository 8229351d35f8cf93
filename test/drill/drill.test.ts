import { appendFileSync, cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { scratchFolder } from "../support/scratch.ts";
import { checkAll } from "./checker/check.ts";
import { type Evidence, readAccount } from "./checker/evidence.ts";
import { recordAcross } from "./endurance.ts";
import { runStorm } from "./storm.ts";

/** This seed's 24 faults hold every kind. */
const SEED = 1;
const BLOCK_BYTES = 60 * (4 + 2 * 16) + 15 * 2 * 3 + 2;

describe.skipIf(process.platform === "win32")("a short drill", () => {
  let lab: Lab;
  let evidence: Evidence;
  const struck = new Set();

  beforeAll(async () => {
    lab = await startLab();
    evidence = await runStorm(lab, SEED, 24, ({ kind }) => struck.add(kind));
  }, 180_000);
  afterAll(() => lab.close());

  test("breaks no rule, with every kind of fault", () => {
    expect(struck.size).toBe(15);
    expect(evidence.catalog.flatMap(({ gaps }) => gaps).length).toBeGreaterThan(2);
    expect(checkAll(evidence)).toEqual([]);
  });

  /** A copy of the evidence to spoil, with a whole session of the witness and one that has a gap. */
  function copyOfEvidence() {
    const root = scratchFolder();
    const copy = {
      ...structuredClone(evidence),
      folders: evidence.folders.map((from) => join(root, basename(from))),
    };
    for (const [index, from] of evidence.folders.entries())
      cpSync(from, copy.folders[index], { recursive: true });
    const pick = (wanted) => {
      const folder = copy.folders.find((each) => wanted(readAccount(each)));
      const session = readAccount(folder);
      return {
        folder,
        entry: copy.catalog.find(({ id }) => id === session.id),
        file: join(folder, session.recordings.flatMap(({ files }) => files)[0].path),
        edit(change) {
          change(session);
          writeFileSync(join(folder, "session.json"), JSON.stringify(session));
        },
      };
    };
    const whole = pick(({ rig }) => rig === "witness");
    return { copy, whole, broken: pick(({ gaps, recordings }) => gaps.length > 0 && recordings.length > 1) };
  }

  const rewrite = (path, change) => {
    const bytes = readFileSync(path);
    change(bytes, bytes.length - BLOCK_BYTES);
    writeFileSync(path, bytes);
  };
  const shorten = (path, bytes) => truncateSync(path, statSync(path).size - bytes);

  test.each([
    [
      1,
      "a changed sample",
      /channel 1 is wrong/,
      ({ whole }) => rewrite(whole.file, (bytes, last) => bytes[last + 400]++),
    ],
    [
      1,
      "a channel in another's place",
      /channel 0 is wrong/,
      ({ whole }) =>
        rewrite(whole.file, (bytes, last) => bytes.copy(bytes, last + 240, last + 360, last + 480)),
    ],
    [
      1,
      "a repeated block",
      /timestamp \d+ is not where/,
      ({ whole }) => rewrite(whole.file, (bytes, last) => bytes.copy(bytes, last, last - BLOCK_BYTES, last)),
    ],
    [1, "a lost block", /its session says otherwise/, ({ whole }) => shorten(whole.file, BLOCK_BYTES)],
    [1, "half a block", /holds [\d.]+ blocks/, ({ whole }) => appendFileSync(whole.file, "cut")],
    [1, "a lost file", /ENOENT/, ({ whole }) => rmSync(whole.file)],
    [
      1,
      "a stray file",
      /in no recording/,
      ({ whole }) => cpSync(whole.file, join(whole.folder, "other.rhd")),
    ],
    [
      1,
      "a lost checksum",
      /not in SHA256SUMS/,
      ({ whole }) => writeFileSync(join(whole.folder, "SHA256SUMS"), ""),
    ],
    [1, "a hidden break", /no gap stands/, ({ broken }) => broken.edit((session) => session.gaps.splice(0))],
    [
      1,
      "a hidden hole",
      /reaches -60, and goes on at 0/,
      ({ whole }) => whole.edit(({ recordings }) => Object.assign(recordings[0], { firstTimestamp: -60 })),
    ],
    [2, "a loss from outside", /witness.* lacks/, ({ whole }) => Object.assign(whole.entry, { samples: 60 })],
    [3, "a lost event", /differ in events/, ({ whole }) => whole.entry.events.pop()],
    [3, "a repeated event", /differ in events/, ({ whole: { entry } }) => entry.events.push(entry.events[0])],
    [3, "a session twice", /in the catalog 2 times/, ({ copy, whole }) => copy.catalog.push(whole.entry)],
    [3, "a gap that the catalog lacks", /differ in gaps/, ({ broken }) => broken.entry.gaps.pop()],
    [3, "a lost folder", /has no folder/, ({ copy }) => copy.folders.pop()],
    [
      4,
      "a run without a session",
      /has 0 sessions/,
      ({ copy }) => copy.runs.push({ ...copy.runs[0], startUtcMs: 0 }),
    ],
    [4, "no end", /still recording/, ({ whole }) => Object.assign(whole.entry, { status: "recording" })],
    [
      4,
      "a false status",
      /complete, and has a gap/,
      ({ broken }) => Object.assign(broken.entry, { status: "complete" }),
    ],
    [4, "a silent loss", /raised no alert/, ({ copy }) => copy.alerts.splice(0)],
  ])("rule %i catches %s", (rule, _, what, plant) => {
    const spoiled = copyOfEvidence();
    plant(spoiled);
    expect(checkAll(spoiled.copy)).toContainEqual({ rule, what: expect.stringMatching(what) });
  });
});

test.each([2 ** 31, 2 ** 32])("a session across the counter's wrap at %i is whole", async (wrap) => {
  expect(await recordAcross(wrap, 4)).toEqual({ files: 1, samples: 120_000, breaches: [] });
});
