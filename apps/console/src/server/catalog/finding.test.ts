import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { scratchDatabase } from "../storage/testing/database.ts";
import { sendSessionsCsv } from "./csv.ts";
import { listSessions, NEAREST_ENTRIES } from "./list.ts";
import { prepareSearch } from "./search.ts";
import { addEntry } from "./testing/entries.ts";
import { calendarOf, choicesOf, totalsOf } from "./totals.ts";

const HOUR = 3600;

function openCatalog(...entries) {
  const db = scratchDatabase();
  prepareSearch(db);
  for (const entry of entries) addEntry(db, entry);
  const sources = { db, fleet: { find: () => undefined } };
  return { db, sources, ids: (listing) => listSessions(sources, listing).sessions.map(({ id }) => id) };
}

const LAB = [
  {
    ...{ id: "night", startedAt: "2023-12-31T22:00:00-08:00", seconds: 8 * HOUR, rig: "rig-1", bytes: 9000 },
    ...{ subject: "mouse-12", project: "Sleep", tags: ["rem", "baseline"], quality: "good", verdict: "good" },
  },
  {
    ...{ id: "noon", startedAt: "2024-01-01T12:00:00+09:00", seconds: HOUR, rig: "rig-2", bytes: 500 },
    ...{
      subject: "Mouse-120",
      amplifierChannels: 256,
      status: "interrupted",
      quality: "poor",
      tags: ["nrem"],
    },
  },
  { id: "old", startedAt: "2019-05-14T18:28:32", seconds: 2, amplifierChannels: 6, experimenter: "Maria" },
];

test.each([
  [{}, "night noon old"],
  [{ rig: "rig-2" }, "noon"],
  [{ subject: " mouse-12 " }, "night"],
  [{ project: "Sleep" }, "night"],
  [{ tag: "rem" }, "night"],
  [{ tag: "," }, ""],
  [{ from: "2024-01-01", to: "2024-01-01" }, "night noon"],
  [{ to: "2023-12-31" }, "night old"],
  [{ from: "2024-01-02" }, ""],
  [{ minSeconds: HOUR, maxSeconds: HOUR }, "noon"],
  [{ minChannels: 7, maxChannels: 32 }, "night"],
  [{ status: "interrupted" }, "noon"],
  [{ quality: "none" }, "old"],
  [{ verdict: "none", query: "mouse" }, "noon"],
  [{ query: "maria 2019-05" }, "old"],
  [{ sort: "length", order: "asc" }, "old noon night"],
  [{ sort: "subject", order: "asc" }, "old night noon"],
  [{ sort: "length", order: "asc", query: "mouse", tag: "baseline" }, "night"],
  [{ sort: "size", query: "mouse", cursor: "night" }, "noon"],
  [{ sort: "quality" }, "night noon old"],
  [{ sort: "channels", offset: 1 }, "night old"],
  [{ sort: "size", cursor: "night" }, "noon old"],
])("%j lists: %s", (listing, expected) => {
  expect(
    openCatalog(...LAB)
      .ids(listing)
      .join(" "),
  ).toBe(expected);
});

test("the calendar parts a night between its days, by the clock where it was recorded", () => {
  const { db } = openCatalog(...LAB);
  expect(calendarOf(db, {}, 2023)).toEqual({ "2023-12-31": 2 * HOUR });
  expect(calendarOf(db, {}, 2024)).toEqual({ "2024-01-01": 7 * HOUR });
  expect(calendarOf(db, { rig: "rig-2", to: "2019-01-01" }, 2024)).toEqual({ "2024-01-01": HOUR });
});

test("totals follow the filters, and choices hold each value once", () => {
  const { db } = openCatalog(...LAB, { subject: "mouse-12", tags: ["rem"] });
  expect(totalsOf(db, { minSeconds: HOUR })).toMatchObject({ count: 2, seconds: 9 * HOUR, bytes: 9500 });
  expect(totalsOf(db, { query: "mouse-120" })).toMatchObject({ count: 1, bytes: 500 });
  expect(choicesOf(db)).toEqual({
    rigs: ["rig-1", "rig-2"],
    subjects: ["mouse-12", "Mouse-120"],
    projects: ["Sleep"],
    experimenters: ["Maria"],
    tags: ["baseline", "nrem", "rem"],
  });
});

test("the CSV holds every page of the list, and no cell that a spreadsheet would compute", async () => {
  const many = Array.from({ length: 260 }, () => ({ project: "Sleep" }));
  const odd = { id: "odd", seconds: 1, project: "Sleep", subject: "=1+1", notes: 'A "µV" line,\nand more' };
  const { sources } = openCatalog(...many, odd, { project: "Odours" });
  const response = Object.assign(new PassThrough(), { setHeader() {} });
  const url = new URL("http://console/?project=Sleep&sort=length&order=asc&page=2");
  const [csv] = await Promise.all([text(response), sendSessionsCsv({ lab: sources, url, response })]);
  const [heading, first, ...rest] = csv.trimEnd().split("\r\n");
  expect(heading).toMatch(/^id,name,started_at,/);
  expect(first).toMatch(/^odd,.*,'=1\+1,Sleep,.*,"A ""µV"" line,\nand more"$/);
  expect(rest).toHaveLength(260);
});

test("a search gives the same pages whether its hits lie among the nearest entries or beyond them", () => {
  const { db, ids } = openCatalog();
  const last = NEAREST_ENTRIES + 9;
  const hits = [last, last - 5, last - 9, 5, 0];
  db.transaction(() => {
    for (let hour = 0; hour <= last; hour++) {
      const startedAt = new Date(1000 * HOUR * hour).toISOString().slice(0, 19);
      addEntry(db, { id: `h${hour}`, startedAt, notes: hits.includes(hour) ? "seizure" : "" });
    }
  });
  const all = hits.map((hour) => `h${hour}`);
  const query = "seizure";
  expect(hits.map((_, offset) => ids({ query, offset, limit: 1 })[0])).toEqual(all);
  expect(ids({ query })).toEqual(all);
  expect(ids({ query, cursor: all[0], limit: 3 })).toEqual(all.slice(1, 4));
  expect(ids({ query, order: "asc", limit: 1 })).toEqual(["h0"]);
});
