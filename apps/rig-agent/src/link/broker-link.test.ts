import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../clock.ts";
import { BrokerLink } from "./broker-link.ts";

test("a rig that is refused keeps dialling, as a busy console gets it refused like a wrong secret", async () => {
  let refusals = 0;
  const broker = createServer((socket) => {
    socket
      .on("error", () => {})
      .write('INFO {"version":"2.10.0","auth_required":true,"max_payload":1024}\r\n');
    socket.once("data", () => {
      refusals += 1;
      socket.end("-ERR 'Authorization Violation'\r\n");
    });
  });
  await once(broker.listen(0, "127.0.0.1"), "listening");
  const changes = [];
  const link = new BrokerLink({
    identity: { rig: "rig-1", secret: "right", brokerUrls: [`nats://127.0.0.1:${broker.address().port}`] },
    outbox: {},
    clock: { ...systemClock, after: (ms, action) => systemClock.after(ms / 100, action) },
    onChange: (state) => changes.push(state),
  });
  onTestFinished(() => link.close().finally(() => broker.close()));
  await expect.poll(() => refusals, { timeout: 30_000 }).toBeGreaterThan(5);
  expect(changes).toEqual([{ up: false, reason: expect.stringContaining("Authorization Violation") }]);
});
