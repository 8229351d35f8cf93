import { createHash, createPrivateKey, X509Certificate } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import { PINNED_NAME, RigdeckError } from "@rigdeck/protocol";
import { DAY_MS } from "../day.ts";
import { writePrivateFile } from "../storage/data-folder.ts";
import type { Validity } from "./issue.ts";

/** Apple's systems refuse a server's certificate that lasts longer than 825 days. */
const BROWSER_DAYS = 800;
const RENEW_DAYS_AHEAD = 30;
/** What is pinned never runs out, and holds for a rig whose clock is years off. */
const ALWAYS = { notBefore: new Date("2000-01-01"), notAfter: new Date("2100-01-01") };

/** It takes a while to load, and most starts have nothing to issue. */
const issuing = () => import("./issue.ts");

export const covers = (certificate: X509Certificate, name: string) =>
  Boolean(isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name));

/** The first certificate of a PEM text, if the text also holds its key. */
function certificateIn(pem: string): X509Certificate | undefined {
  try {
    const certificate = new X509Certificate(pem);
    return certificate.checkPrivateKey(createPrivateKey(pem)) ? certificate : undefined;
  } catch {
    return undefined;
  }
}

/** The lab's own certificate authority, which join tokens pin. It lives in `tls` in the data folder. */
export class Authority {
  /** In PEM, without the key. */
  readonly certificate: string;
  readonly fingerprint: string;

  /** Makes it on first use. Fails with `bad-state`. */
  static async open(dataFolder: string): Promise<Authority> {
    const folder = join(dataFolder, "tls");
    const path = join(folder, "authority.pem");
    if (!existsSync(path)) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writePrivateFile(path, await (await issuing()).makeAuthority(ALWAYS));
    }
    const pem = readFileSync(path, "utf8");
    const own = certificateIn(pem);
    if (!own) {
      const message = `${path} is damaged: restore it, or delete it and give every rig a new join token.`;
      throw new RigdeckError("bad-state", message);
    }
    writeFileSync(join(folder, "authority.crt"), own.toString());
    return new Authority(folder, pem, own);
  }

  private constructor(
    private readonly folder: string,
    private readonly pem: string,
    private readonly own: X509Certificate,
  ) {
    this.certificate = own.toString();
    this.fingerprint = createHash("sha256").update(own.raw).digest("hex");
  }

  /** What console and broker show to those who pin this authority. This and the next two hold chain and key. */
  forPinned(): Promise<string> {
    return this.keep("pinned.pem", [PINNED_NAME], ALWAYS);
  }

  /** Brokers of a cluster know each other by their host names. */
  forCluster(hosts: string[]): Promise<string> {
    return this.keep("cluster.pem", [PINNED_NAME, ...hosts], ALWAYS);
  }

  forBrowsers(names: string[]): Promise<string> {
    const inDays = (days: number) => new Date(Date.now() + days * DAY_MS);
    return this.keep("browsers.pem", names, { notBefore: inDays(-1), notAfter: inDays(BROWSER_DAYS) });
  }

  /** The stored one while it serves, because a browser that was told to accept it asks again about a new one. */
  private async keep(file: string, names: string[], validity: Validity): Promise<string> {
    const path = join(this.folder, file);
    const stored = existsSync(path) ? readFileSync(path, "utf8") : "";
    const certificate = certificateIn(stored);
    const serves =
      certificate?.verify(this.own.publicKey) &&
      Date.parse(certificate.validFrom) <= Date.now() &&
      Date.parse(certificate.validTo) > Date.now() + RENEW_DAYS_AHEAD * DAY_MS &&
      names.every((name) => covers(certificate, name));
    if (serves) return stored;
    const issued = await (await issuing()).issue(this.pem, names, validity);
    writePrivateFile(path, issued);
    return issued;
  }
}
