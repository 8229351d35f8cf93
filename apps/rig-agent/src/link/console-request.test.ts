import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { askConsole, requestConsole } from "./console-request.ts";

async function consoleThat(answer) {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { consoleUrl: `http://127.0.0.1:${server.address().port}`, rig: "rig-1", secret: "s3" };
}

test("streams a body under the rig's name and secret", async () => {
  const access = await consoleThat(async (request, response) => {
    const { length } = await buffer(request);
    response.end(JSON.stringify({ length, who: atob(request.headers.authorization.slice(6)) }));
  });
  async function* body() {
    for (let part = 0; part < 50; part++) yield new Uint8Array(100_000);
  }
  const answer = await askConsole(access, "/", z.unknown(), { method: "PUT", body: body() });
  expect(answer).toEqual({ length: 5_000_000, who: "rig-1:s3" });
});

test("tells a refusal, a proxy's page, silence and an unreadable body apart", async () => {
  const access = await consoleThat((request, response) => {
    if (request.url === "/refuse") response.writeHead(409).end('{"code": "conflict", "message": "No."}');
    if (request.url === "/proxy") response.writeHead(502).end("<html>");
  });
  const ask = (path, options?) => askConsole(access, path, z.unknown(), options);
  await expect(ask("/refuse")).rejects.toMatchObject({ code: "conflict", message: "No." });
  await expect(ask("/proxy")).rejects.toThrow("status 502");
  await expect(ask("/silent", { silenceMs: 20 })).rejects.toThrow("does not answer (ETIMEDOUT)");
  async function* body() {
    yield new Uint8Array(1);
    throw new Error("The disk is gone.");
  }
  await expect(requestConsole(access, "/", { method: "PUT", body: body() })).rejects.toThrow("disk is gone");
});
