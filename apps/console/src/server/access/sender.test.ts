import { expect, test } from "vitest";
import { addressOf, checkOrigin } from "./sender.ts";

const PUBLIC = "https://rigdeck.example.org";
const plain = (remoteAddress: string) => ({ remoteAddress });
const tls = (remoteAddress: string) => ({ remoteAddress, encrypted: true });

test.each([
  ["without a public URL", plain("::ffff:192.0.2.1"), undefined, "192.0.2.1"],
  ["from a proxy on another computer", plain("192.0.2.1"), PUBLIC, "198.51.100.7"],
  ["from a proxy here that encrypts again", tls("127.0.0.1"), PUBLIC, "198.51.100.7"],
  ["straight from a browser", tls("192.0.2.1"), PUBLIC, "192.0.2.1"],
])("the address of a request %s", (_, socket, publicUrl, address) => {
  const headers = { "x-forwarded-for": "203.0.113.9, 198.51.100.7" };
  expect(addressOf({ socket, headers } as never, publicUrl)).toBe(address);
});

test.each([
  [true, plain(""), undefined, { host: "lab:4700", origin: "http://lab:4700" }],
  [false, plain(""), undefined, { host: "lab:4700", origin: "http://lab:4701" }],
  [false, plain(""), undefined, { host: "lab:4700", origin: "null" }],
  [false, plain(""), undefined, { host: "lab:4700", "sec-fetch-site": "same-site" }],
  [true, tls(""), undefined, { host: "lab:4700", origin: "https://lab:4700" }],
  [false, tls(""), undefined, { host: "lab:4700", origin: "http://lab:4700" }],
  [true, plain(""), PUBLIC, { host: "127.0.0.1:4700", origin: PUBLIC }],
  [false, plain(""), PUBLIC, { host: "rigdeck.example.org", origin: "http://rigdeck.example.org" }],
])("own site: %s, for %o with %s and %o", (own, socket, publicUrl, headers) => {
  const check = () => checkOrigin({ socket, headers } as never, publicUrl);
  if (own) check();
  else expect(check).toThrow("another site");
});
