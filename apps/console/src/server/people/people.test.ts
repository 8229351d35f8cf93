import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { openAccess } from "../access/access.ts";
import { Email } from "../access/fields.ts";
import { Registry } from "../rigs/registry.ts";
import { scratchDatabase } from "../storage/testing/database.ts";

const ana = { name: "Ana", email: "ana@example.org" };
const ben = { name: "Ben", email: "ben@example.org", role: "operator" } as const;
const PASSWORD = "correct horse battery";
const DEAD = "wrong, used or expired";

const daysPass = (days: number) => vi.setSystemTime(Date.now() + days * 86_400_000);
afterEach(() => vi.useRealTimers());

function open(db = scratchDatabase(), issuerSeed = "seed") {
  const access = openAccess({
    db,
    registry: new Registry(db),
    state: { labId: "lab", issuerSeed },
    log() {},
  });
  onTestFinished(() => access.streams.close());
  return { db, ...access };
}

test("the first link makes one admin, however many race for it, and then there is no other", async () => {
  const { people } = open();
  const [superseded, link] = [people.createFirstLink()!, people.createFirstLink()!];
  await expect(people.welcomeOf(superseded)).rejects.toThrow(DEAD);
  const race = await Promise.allSettled([ana, ben].map((who) => people.makeFirstAdmin(link, who, PASSWORD)));
  expect(race.map(({ status }) => status)).toEqual(["fulfilled", "rejected"]);
  expect(people.list()).toMatchObject([{ ...ana, role: "admin", active: true, linkExpiresUtcMs: null }]);
  expect(people.createFirstLink()).toBeUndefined();
  expect(() => people.remove(ana.email)).toThrow("only admin");
  expect(() => people.change(ana.email, { role: "viewer" })).toThrow("only admin");
});

test("the first link ends when an admin has come in another way", async () => {
  const { people, passwords } = open();
  const link = people.createFirstLink()!;
  await passwords.set((await people.invite({ ...ben, role: "admin" })).token, PASSWORD);
  await expect(people.makeFirstAdmin(link, ana, PASSWORD)).rejects.toThrow(DEAD);
});

test("an invitation lasts a week, a reset a day and a sign-in a month", async () => {
  const { people, passwords } = open();
  const expired = await people.invite(ben);
  daysPass(7.1);
  await expect(passwords.set(expired.token, PASSWORD)).rejects.toThrow(DEAD);
  const { token } = await people.renewLink(ben.email);
  daysPass(6.9);
  await passwords.set(token, PASSWORD);
  await expect(passwords.set(token, "another long password")).rejects.toThrow(DEAD);

  const cookie = await passwords.signIn(ben.email, PASSWORD);
  const reset = await people.renewLink(ben.email);
  expect(await people.welcomeOf(reset.token)).toMatchObject({ kind: "reset" });
  daysPass(1.1);
  await expect(people.welcomeOf(reset.token)).rejects.toThrow(DEAD);
  expect(await passwords.callerOf(cookie)).toMatchObject(ben);
  daysPass(29);
  expect(await passwords.callerOf(cookie)).toBeUndefined();
});

test("a copy of the catalog holds no password or link, and signs nobody in", async () => {
  const { db, people, passwords } = open();
  await passwords.set((await people.invite(ben)).token, PASSWORD);
  const cookie = await passwords.signIn(ben.email, PASSWORD);
  const { token } = await people.renewLink(ben.email);
  const copy = db.$client.serialize();
  for (const secret of [PASSWORD, token, cookie]) expect(copy.includes(secret)).toBe(false);
  expect(await passwords.callerOf(cookie.split(".")[0]!)).toBeUndefined();
  expect(await open(db, "another seed").passwords.callerOf(cookie)).toBeUndefined();
  expect(await open(db).passwords.callerOf(cookie)).toMatchObject(ben);
});

test("an address and a password read the same however they were typed", async () => {
  const { people, passwords } = open();
  await passwords.set((await people.invite(ben)).token, "crème brûlée à 3".normalize("NFD"));
  await passwords.signIn(Email.parse(" Ben Okoye <Ben@Example.org>\n"), "crème brûlée à 3".normalize("NFC"));
  expect(() => people.invite(ben)).toThrow("has an account already");
});
