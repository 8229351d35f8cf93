import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { bearer, cookieIn, requestsTo } from "../support/requests.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const { call, post, openSocket, signIn } = requestsTo(() => lab);

test("without a credential, pages lead to the sign-in page", async () => {
  for (const path of ["/", "/sessions", "/sign-in/%2e%2e/index.html"]) {
    expect((await call(path)).headers.get("location"), path).toMatch(/^\/sign-in($|\?next=)/);
  }
  expect((await call("/rigs/rig-1")).headers.get("location")).toBe("/sign-in?next=%2Frigs%2Frig-1");
  expect((await call("/sign-in")).headers.get("location")).toBeNull();
  expect((await call("/sessions?rig=a&query=b")).headers.get("location")).toBe(
    "/sign-in?next=%2Fsessions%3Frig%3Da%26query%3Db",
  );
  expect((await call("/index.txt")).status).toBe(401);
});

test("the link signs a browser in with a cookie of its own, until it signs out", async () => {
  const response = await fetch(lab.signInUrl, { redirect: "manual" });
  expect(response.headers.get("location")).toBe("/");
  expect(response.headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Lax/);
  const headers = { cookie: cookieIn(response) };
  expect(headers.cookie).not.toContain(lab.token);
  const me = await (await call("/api/trpc/me", { headers })).json();
  expect(me.result.data).toEqual({ name: "admin", role: "admin" });

  await post("/api/sign-out", "", headers);
  expect((await call("/api/trpc/me", { headers })).status).toBe(401);
  expect(await lab.api.me.query()).toMatchObject({ role: "admin" });
});

test("the form takes a pasted token, and says what to do about a wrong one", async () => {
  expect(cookieIn(await post("/api/sign-in", JSON.stringify({ token: ` ${lab.token}\n` })))).toMatch(
    /^rigdeck_/,
  );
  const wrong = await post("/api/sign-in", '{"token": "wrong"}');
  expect([wrong.status, (await wrong.json()).message]).toEqual([
    401,
    expect.stringContaining("token create"),
  ]);
  expect((await post("/api/sign-in", "{")).status).toBe(400);
  expect((await post("/api/sign-in", " ".repeat(5000))).status).toBe(413);
  expect((await call("/api/sign-in?token=wrong")).headers.get("location")).toBe("/sign-in?link=expired");
});

test("a page of another site cannot use the cookie", async () => {
  const cookie = await signIn({ token: lab.token });
  const [own, foreign] = [lab.url, "http://127.0.0.1:1"].map((origin) => ({ cookie, origin }));
  expect((await post("/api/trpc/rigs.add", '{"name":"planted"}', foreign)).status).toBe(403);
  expect((await post("/api/sign-out", "", foreign)).status).toBe(403);
  expect(await openSocket("/api/live", foreign!)).toBe(403);
  expect(await openSocket("/api/live", own!)).toBeTypeOf("object");
  expect((await lab.api.rigs.list.query()).map(({ name }) => name)).not.toContain("planted");
});

test("a request past the limit is refused", async () => {
  const notes = "x".repeat(600_000);
  await expect(lab.api.rigs.start.mutate({ rigs: ["rig-1"], notes })).rejects.toMatchObject({
    data: { rigdeckCode: "too-large" },
  });
});

test("each page may run its own inline scripts and no others, and what is not a page may run nothing", async () => {
  const policyOf = async (path: string) =>
    (await call(path, { headers: bearer(lab.token) })).headers.get("content-security-policy");
  for (const path of ["/", "/sign-in", "/admin/tokens", "/rigs/rig-1", "/index.html", "/no-such-page"])
    expect(await policyOf(path), path).toMatch(/; script-src 'self' 'wasm-unsafe-eval'( 'sha256-\S+')+; /);
  for (const path of ["/api/trpc/me", "/icon.svg"])
    expect(await policyOf(path), path).toMatch(/^default-src 'none'/);
});

test.skipIf(process.platform === "win32")(
  "secrets are hashed, or in files that only their owner reads",
  () => {
    const catalogFiles = readdirSync(lab.dataFolder).filter((name) => name.startsWith("catalog"));
    for (const name of [...catalogFiles, "console.json", "broker/access.conf"]) {
      const path = join(lab.dataFolder, name);
      expect(statSync(path).mode & 0o077, name).toBe(0);
      expect(readFileSync(path).includes(lab.token), name).toBe(false);
    }
  },
);
