import { afterEach, expect, test, vi } from "vitest";
import { scratchDatabase } from "../storage/testing/database.ts";
import { Audit } from "./audit.ts";
import { detailOf } from "./detail.ts";

afterEach(() => vi.useRealTimers());

test("the detail hides secrets, and stays short however large or deep the input", () => {
  const target = { url: "https://hooks.example.org/s3cret", password: "s3cret", to: ["a", "b"], port: 25 };
  expect(detailOf({ target })).toBe(
    "target.url: (hidden); target.password: (hidden); target.to: a, b; target.port: 25",
  );
  expect(detailOf(JSON.parse(`${"[".repeat(100_000)}${"]".repeat(100_000)}`))).toBe("0.0.0.0.0.0.0.0: …");
  expect(detailOf(Array(10_000).fill({ notes: "x".repeat(1000) }))).toHaveLength(2000);
});

test("the log is searched by words that stay text, and read page by page", () => {
  const audit = new Audit(scratchDatabase(), () => {});
  for (const text of ["50% dose", "5 mg dose", "50% again"])
    audit.note({ action: "rigs.mark", caller: { name: "Ana" }, detail: { text } });
  const first = audit.list({ query: "ANA 50%", limit: 1 });
  const second = audit.list({ query: "ANA 50%", limit: 1, cursor: first.nextCursor });
  expect([first, second]).toMatchObject([
    { entries: [{ detail: "text: 50% again" }] },
    { entries: [{ detail: "text: 50% dose" }], nextCursor: null },
  ]);
});

test("only strangers' entries are dropped with age", () => {
  const audit = new Audit(scratchDatabase(), () => {});
  audit.note({ action: "old", caller: { name: "Ana" } });
  audit.note({ action: "old stranger" });
  vi.setSystemTime(Date.now() + 91 * 86_400_000);
  audit.note({ action: "new stranger" });
  expect(audit.list({ limit: 9 }).entries.map(({ action }) => action)).toEqual(["new stranger", "old"]);
});

test("an entry that the catalog cannot take goes to the console's log", () => {
  const [db, lines] = [scratchDatabase(), [] as string[]];
  db.$client.pragma("query_only = ON");
  new Audit(db, (line) => lines.push(line)).note({ action: "rigs.stop", caller: { name: "Ana" } });
  expect(lines).toEqual([expect.stringMatching(/"Ana".*"rigs.stop".*readonly/)]);
});
