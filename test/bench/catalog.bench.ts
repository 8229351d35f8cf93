// Searches and filters in 100,000 sessions, as a browser asks them of a real console, and the speed of indexing.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RecordingWriter } from "@rigdeck/formats";
import { faultyDisk } from "../../packages/formats/src/testing/faulty-disk.ts";
import { blocksOf, testHeader } from "../../packages/formats/src/testing/fixtures.ts";
import { type Lab, startLab } from "../support/lab.ts";
import { fillCatalog, seededRandom } from "./large-catalog.ts";
import { elapsedMs, percentile, printAgainst, printFigure, printHeading } from "./measure.ts";

const SESSIONS = 100_000;
const REQUESTS = 100;
const FILES = 3000;
const TARGET_TIME = { atMost: 50, unit: "ms" };
const TARGET_SPEED = { atLeast: 500, unit: "files/s" };

const { below, pick } = seededRandom(2);
const year = () => 2016 + below(10);

/** From words that nearly every session holds to words that none does, whole and half typed. */
const search = () => ({
  query: pick([
    "m",
    "mou",
    "mouse",
    `mouse-${below(1000)}`,
    `rig-${below(20)} sleep`,
    "lights off",
    `${year()}-03`,
    "NEAR(",
  ]),
});

const filter = () =>
  pick([
    { rig: `rig-${1 + below(20)}` },
    { subject: `mouse-${below(1000)}` },
    { project: "Odours", quality: "good" },
    { tag: "rem", verdict: "none" },
    { from: `${2016 + below(5)}-03-01`, to: `${2021 + below(5)}-03-31` },
    { minSeconds: 8 * 3600, minChannels: 128 },
    { status: "failed" },
  ]);

const order = () => ({
  sort: pick(["rig", "subject", "project", "length", "channels", "size", "status", "quality"]),
  order: pick(["asc", "desc"]),
});

const anything = () => pick([() => ({}), search, filter, () => ({ ...search(), ...filter() })])();

async function measureFinding({ api: { sessions } }: Lab) {
  const page = (listing) => sessions.list.query({ ...listing, thumbnails: below(4) > 0 });
  const requests = {
    "a page of a search": () => page(search()),
    "a page of a filter": () => page(filter()),
    "a page of both": () => page({ ...search(), ...filter() }),
    "one of the first 10 pages of any list, in any other order": () =>
      page({ ...anything(), ...order(), offset: 50 * below(10) }),
    "the totals of any list": () => sessions.totals.query(anything()),
    "a year's calendar of any list": () => sessions.calendar.query({ ...anything(), year: year() }),
    "the values that filters offer": () => sessions.choices.query(),
  };
  for (const [label, request] of Object.entries(requests)) {
    const times = [];
    for (let round = 0; round < REQUESTS; round++) times.push(await elapsedMs(request));
    printAgainst(label, percentile(times, 0.95), TARGET_TIME);
  }
}

/** 32-channel files of 0.03 s, in folders of 100. With `pieces` of 1, each is a recording of its own: the worst case. */
function writeFiles(root: string, pieces: number) {
  const header = testHeader({ sampleRateHz: 20_000, chips: [{ port: "A", amplifiers: 32 }] });
  const blocks = blocksOf(header, 0, 600);
  for (let index = 0; index < FILES / pieces; index++) {
    const folder = join(root, `day-${Math.floor((index * pieces) / 100)}`);
    mkdirSync(folder, { recursive: true });
    for (let piece = 0; piece < pieces; piece++) {
      const startedAt = new Date(Date.UTC(2015, 0, 1, index, 0, piece)).toISOString().slice(0, 19);
      const writer = new RecordingWriter({
        folder,
        header,
        startedAt,
        baseName: "rat",
        layout: "traditional",
        disk: faultyDisk(),
      });
      blocks.amplifier.words.set([index, pieces]);
      writer.write({ ...blocks, firstTimestamp: 600 * piece });
      writer.close();
    }
  }
}

async function measureIndexing({ api }: Lab, label: string, path: string, entries: number) {
  const waits = [];
  const ms = await elapsedMs(async () => {
    const { id } = await api.folders.add.mutate({ path });
    let folder = await api.folders.get.query({ id });
    for (; folder.progress; folder = await api.folders.get.query({ id })) {
      waits.push(await elapsedMs(() => api.me.query()));
      await sleep(50);
    }
    if (folder.entries !== entries) throw new Error(`Expected ${entries} entries: ${JSON.stringify(folder)}`);
  });
  printAgainst(label, (1000 * FILES) / ms, TARGET_SPEED);
  printFigure("  the longest wait of another request meanwhile", `${Math.round(Math.max(0, ...waits))} ms`);
}

const lab = await startLab();
try {
  printHeading(
    `Finding in ${SESSIONS.toLocaleString("en-US")} sessions`,
    `The 95th percentile of ${REQUESTS} requests over HTTP. Three in eight searches match every session.`,
  );
  await lab.console.stop();
  fillCatalog(lab.dataFolder, SESSIONS);
  const [single, split] = [join(lab.folder, "single"), join(lab.folder, "split")];
  writeFiles(single, 1);
  writeFiles(split, 5);
  await lab.startConsole();
  await measureFinding(lab);

  printHeading(
    `Indexing ${FILES} files into that catalog`,
    "They lie in the system's cache, so no disk is waited for.",
  );
  await measureIndexing(lab, "indexing, each file a recording", single, FILES);
  await measureIndexing(lab, "indexing, five pieces to a recording", split, FILES / 5);
  await measureIndexing(lab, "a second scan, with nothing changed", single, FILES);
} finally {
  await lab.close();
}
