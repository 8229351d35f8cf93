import { expect, test } from "vitest";
import { configureNodes } from "./broker/nodes.ts";
import { planNetwork } from "./network.ts";

const plan = (options) => planNetwork({ host: "127.0.0.1", port: 4700, ...options }, "");
const proxy = { behindProxy: true, publicUrl: "https://lab.example.org" };

test.each([
  [{}, [false, false, false], ""],
  [{ host: "0.0.0.0" }, [true, true, true], ""],
  [{ host: "192.0.2.1" }, [true, true, true], ""],
  [{ tls: true }, [true, true, true], ""],
  [{ ...proxy, brokerHost: "0.0.0.0" }, [false, false, true], ""],
  [{ ...proxy, host: "0.0.0.0", tls: true }, [true, false, true], ""],
  [{ ...proxy, host: "0.0.0.0" }, [false, false, true], "let only the proxy"],
  [proxy, [false, false, false], "--broker-host"],
])("%j: console encrypted, pinned, broker encrypted are %j", (options, expected, warning) => {
  const { secure, pinned, broker, warnings } = plan(options);
  expect([secure, pinned, broker.secure]).toEqual(expected);
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test.each([
  [{ host: "0.0.0.0", publicUrl: "http://lab.example.org" }, "must begin with https://"],
  [{ behindProxy: true }, "--public-url"],
  [{ tlsKey: "lab.key" }, "--tls-cert"],
])("refuses %j", (options, advice) => {
  expect(() => plan(options)).toThrow(advice);
});

test.each([
  ["a,b", "three or more"],
  ["a,b,A:4222", "twice"],
  ["a:65000", "ports from"],
  ["a$b", "host names"],
])("refuses the nodes %s", async (nodes, rule) => {
  await expect(configureNodes({ nodes })).rejects.toThrow(rule);
});
