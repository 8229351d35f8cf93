import { createPrivateKey, X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../../../../../test/support/scratch.ts";
import { DAY_MS } from "../day.ts";
import { Authority } from "./authority.ts";
import { Certificates } from "./certificates.ts";
import { readCertificate } from "./given-certificate.ts";

afterEach(() => vi.useRealTimers());

async function open(wishes) {
  const logged: string[] = [];
  const certificates = await Certificates.open({ log: (message) => logged.push(message), ...wishes });
  onTestFinished(() => certificates.close());
  return { certificates, logged };
}

async function institution() {
  const folder = scratchFolder();
  const authority = await Authority.open(folder);
  const pem = await authority.forBrowsers(["lab.example.org"]);
  const save = (name: string, content: string | Buffer) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return { authority, pem, save };
}

test("browsers get the same certificate until it nears its end or lacks a name; rigs always do", async () => {
  const dataFolder = scratchFolder();
  const { certificates } = await open({ dataFolder });
  const { forOthers, forPinned } = certificates;
  expect((await open({ dataFolder })).certificates.forOthers).toBe(forOthers);

  vi.setSystemTime(Date.now() + 780 * DAY_MS);
  await certificates.check();
  expect(Date.parse(new X509Certificate(certificates.forOthers).validTo)).toBeGreaterThan(
    Date.now() + 700 * DAY_MS,
  );
  const moved = (await open({ dataFolder, publicUrl: "https://new.example.org:4700" })).certificates;
  expect(new X509Certificate(moved.forOthers).checkHost("new.example.org")).toBeDefined();
  expect(moved.forPinned).toBe(forPinned);
});

test("a lab's certificate is taken up when renewed, kept when damaged, and warned of once", async () => {
  const { authority, pem, save } = await institution();
  const file = save("lab.pem", pem);
  const given = { certificate: file, key: file };
  const { certificates, logged } = await open({
    dataFolder: scratchFolder(),
    given,
    publicUrl: "https://b.example.org",
  });
  await certificates.check();
  expect(logged).toEqual([expect.stringContaining("is not for b.example.org")]);

  save("lab.pem", pem.slice(0, 100));
  await certificates.check();
  expect(new X509Certificate(certificates.forOthers).subjectAltName).toBe("DNS:lab.example.org");
  save("lab.pem", await authority.forBrowsers(["b.example.org"]));
  await certificates.check();
  expect(new X509Certificate(certificates.forOthers).subjectAltName).toBe("DNS:b.example.org");
});

test("reads a certificate as mail, Windows and authorities hand it out", async () => {
  const { authority, pem, save } = await institution();
  const key = save("lab.key", createPrivateKey(pem).export({ type: "sec1", format: "pem" }));
  const own = new X509Certificate(pem);
  const clean = readCertificate({ certificate: save("clean", pem), key });
  for (const form of [
    `\uFEFFBag Attributes\r\n${pem.replaceAll("\n", " \r\n")}`,
    Buffer.from(`\uFEFF${pem}`, "utf16le"),
    pem.replaceAll("\n", ""),
    `${authority.certificate}${own}`,
  ])
    expect(readCertificate({ certificate: save("form", form), key })).toBe(clean);
  expect(readCertificate({ certificate: save("der", own.raw), key })).toContain(`${own}`);
});

test("says what is wrong with a certificate or its key", async () => {
  const [{ pem, save }, other] = await Promise.all([institution(), institution()]);
  const certificate = save("lab.pem", pem);
  const locked = (type) =>
    createPrivateKey(pem).export({ type, format: "pem", cipher: "aes-128-cbc", passphrase: "x" });
  const withKey = (text) => () => readCertificate({ certificate, key: save("key", text) });
  expect(withKey(other.pem)).toThrow("is not that of any certificate");
  expect(withKey(locked("pkcs8"))).toThrow("has a passphrase");
  expect(withKey(locked("sec1"))).toThrow("has a passphrase");
  expect(withKey("")).toThrow("--tls-key");
  expect(() => readCertificate({ certificate: save("pfx", "0\x82"), key: certificate })).toThrow(
    "openssl pkcs12",
  );
  expect(() => readCertificate({ certificate: `${certificate}.gone`, key: certificate })).toThrow("ENOENT");
});
