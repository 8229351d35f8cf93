import { expect, test } from "vitest";
import { asSeenFrom, ownAuthority, parseBrokerUrls } from "./addresses.ts";

test("reads broker addresses as people type them", () => {
  expect(parseBrokerUrls("lab-server, nats://b:4223/,tls://[::1]")).toEqual([
    "nats://lab-server:4222",
    "nats://b:4223",
    "tls://[::1]:4222",
  ]);
});

test.each(["", "http://a", "nats://a:99999", "nats://user:hunter2@a"])(
  "refuses %j without repeating it",
  (text) => {
    expect(() => parseBrokerUrls(text)).toThrow(
      expect.objectContaining({ code: "bad-value", message: expect.not.stringContaining("hunter2") }),
    );
  },
);

test("tells a rig where it can reach a broker on the console's computer", () => {
  const own = `nats://${ownAuthority("0.0.0.0", 4222)}`;
  expect(asSeenFrom("lab-server", own)).toBe("nats://lab-server:4222");
  expect(asSeenFrom("localhost", own)).toBe("nats://127.0.0.1:4222");
  expect(asSeenFrom("lab-server", "nats://elsewhere:4222")).toBe("nats://elsewhere:4222");
});
