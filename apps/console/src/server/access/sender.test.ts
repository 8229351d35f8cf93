import { expect, test } from "vitest";
import { addressOf, checkOrigin } from "./sender.ts";

const PUBLIC = "https://rigdeck.example.org";
const [plain, tls] = [{}, { encrypted: true }];

test.each([
  [false, "198.51.100.7", "192.0.2.1"],
  [true, "203.0.113.9, 198.51.100.7", "198.51.100.7"],
  [true, "not an address", "192.0.2.1"],
  [true, undefined, "192.0.2.1"],
])("behind a proxy: %s, X-Forwarded-For: %s counts as %s", (behindProxy, forwarded, address) => {
  const request = {
    socket: { remoteAddress: "::ffff:192.0.2.1" },
    headers: { "x-forwarded-for": forwarded },
  };
  expect(addressOf(request as never, behindProxy)).toBe(address);
});

test.each([
  [true, plain, undefined, { host: "lab:4700", origin: "http://lab:4700" }],
  [false, plain, undefined, { host: "lab:4700", origin: "http://lab:4701" }],
  [false, plain, undefined, { host: "lab:4700", origin: "null" }],
  [false, plain, undefined, { host: "lab:4700", "sec-fetch-site": "same-site" }],
  [true, tls, undefined, { host: "lab:4700", origin: "https://lab:4700" }],
  [false, tls, undefined, { host: "lab:4700", origin: "http://lab:4700" }],
  [true, plain, PUBLIC, { host: "127.0.0.1:4700", origin: PUBLIC }],
  [false, plain, PUBLIC, { host: "rigdeck.example.org", origin: "http://rigdeck.example.org" }],
])("own site: %s, for %o with %s and %o", (own, socket, publicUrl, headers) => {
  const check = () => checkOrigin({ socket, headers } as never, publicUrl);
  if (own) check();
  else expect(check).toThrow("another site");
});
