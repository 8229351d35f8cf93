import { decodeJoinToken } from "@rigdeck/protocol";
import { afterEach, expect, test, vi } from "vitest";
import { Registry } from "../rigs/registry.ts";
import { scratchDatabase } from "../storage/testing/database.ts";
import { Tokens } from "./tokens.ts";

const maria = { name: "Maria", role: "operator" } as const;
const hoursPass = (hours: number) => vi.setSystemTime(Date.now() + hours * 3_600_000);
afterEach(() => vi.useRealTimers());

test("a sign-in link lasts a day, a browser a month, and an API token on", () => {
  const tokens = new Tokens(scratchDatabase());
  const [link, api] = [tokens.createForLink(maria), tokens.createForApi(maria)];
  const browser = tokens.signIn(link)!;
  hoursPass(25);
  expect(tokens.signIn(link)).toBeUndefined();
  tokens.createForLink(maria);
  expect(tokens.callerOf(browser, "browser")).toMatchObject(maria);
  hoursPass(30 * 24);
  expect(tokens.callerOf(browser, "browser")).toBeUndefined();
  expect(tokens.callerOf(api, "api")).toMatchObject(maria);
});

test("an expired token stays listed, and takes its browsers with it", () => {
  const tokens = new Tokens(scratchDatabase());
  const api = tokens.createForApi(maria, { expiresUtcMs: Date.now() + 3_600_000 });
  const browser = tokens.signIn(api)!;
  expect(tokens.callerOf(browser, "browser")).toMatchObject(maria);
  hoursPass(2);
  tokens.createForLink(maria);
  expect([tokens.callerOf(api, "api"), tokens.callerOf(browser, "browser")]).toEqual([undefined, undefined]);
  expect(tokens.list()).toMatchObject([{ ...maria, usedUtcMs: expect.any(Number) }]);
});

test("each kind of token works only in its own place", () => {
  const tokens = new Tokens(scratchDatabase());
  const link = tokens.createForLink(maria);
  const browser = tokens.signIn(link)!;
  expect(tokens.callerOf(link, "api")).toBeUndefined();
  expect(tokens.callerOf(browser, "api")).toBeUndefined();
  expect(tokens.signIn(browser)).toBeUndefined();
  expect(tokens.signIn(tokens.createForFirstAdmin())).toBeUndefined();
});

test("a join token expires, and a fresh one replaces it", () => {
  const registry = new Registry(scratchDatabase());
  const invite = () =>
    decodeJoinToken(registry.invite("rig-1", { consoleUrl: "http://127.0.0.1", replace: false }).joinToken)
      .code;
  const old = invite();
  hoursPass(25);
  expect(() => registry.join(old)).toThrow("wrong, used or expired");
  const [superseded, fresh] = [invite(), invite()];
  expect(() => registry.join(superseded)).toThrow("wrong, used or expired");
  expect(registry.accepts("rig-1", "")).toBe(false);
  expect(registry.accepts("rig-1", registry.join(fresh).secret)).toBe(true);
});
