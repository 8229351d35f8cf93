import { X509Certificate } from "node:crypto";
import { EventEmitter } from "node:events";
import { isIP } from "node:net";
import { hostname, networkInterfaces } from "node:os";
import { domainToASCII } from "node:url";
import { messageOf } from "@rigdeck/protocol";
import { hostOf } from "../broker/addresses.ts";
import { DAY_MS } from "../day.ts";
import type { Log } from "../log.ts";
import { Authority, covers } from "./authority.ts";
import { type CertificateFiles, readCertificate } from "./given-certificate.ts";

const CHECK_MS = 60_000;
const WARN_DAYS_AHEAD = 14;

interface Wishes {
  dataFolder: string;
  publicUrl?: string;
  given?: CertificateFiles;
  log: Log;
}

/** IPv6 addresses are left out, as they change by the day. */
function namesOfThisComputer(publicUrl?: string): string[] {
  const cards = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  const addresses = cards.filter(({ family }) => family === "IPv4").map(({ address }) => address);
  const named = [publicUrl ? hostOf(publicUrl) : "", domainToASCII(hostname()), "localhost", ...addresses];
  return [...new Set(named)].filter((name) => isIP(name) || /^[\w.-]+$/.test(name));
}

/** What the console shows to whom, kept fresh while it runs. Each is one PEM text with chain and key. */
export class Certificates extends EventEmitter<{ renewed: [] }> {
  private readonly timer = setInterval(() => void this.check(), CHECK_MS).unref();
  private lastWarning = "";

  static async open(wishes: Wishes): Promise<Certificates> {
    const { dataFolder, given, publicUrl } = wishes;
    const authority = await Authority.open(dataFolder);
    const names = namesOfThisComputer(publicUrl);
    const load = async () => (given ? readCertificate(given) : authority.forBrowsers(names));
    return new Certificates(wishes, load, authority, await authority.forPinned(), await load());
  }

  private constructor(
    private readonly wishes: Wishes,
    private readonly load: () => Promise<string>,
    readonly authority: Authority,
    readonly forPinned: string,
    public forOthers: string,
  ) {
    super();
    this.warn(this.flaw());
  }

  /** `forOthers`, if the lab brought it. */
  get given(): string | undefined {
    return this.wishes.given && this.forOthers;
  }

  /** Takes up a renewed certificate. One that is half written, or wrong, leaves the old one in use. */
  async check(): Promise<void> {
    try {
      const previous = this.forOthers;
      this.forOthers = await this.load();
      this.warn(this.flaw());
      if (this.forOthers === previous) return;
      this.emit("renewed");
      this.wishes.log("A renewed certificate is in use.", { level: "info" });
    } catch (error) {
      this.warn(`The certificate in use is kept. ${messageOf(error)}`);
    }
  }

  close(): void {
    clearInterval(this.timer);
  }

  /** None of these stops the console, because rigs do not depend on this certificate. */
  private flaw(): string {
    const { given, publicUrl } = this.wishes;
    if (!given) return "";
    const certificate = new X509Certificate(this.forOthers);
    if (Date.parse(certificate.validTo) < Date.now() + WARN_DAYS_AHEAD * DAY_MS)
      return `Browsers refuse ${given.certificate} from ${certificate.validTo}: renew it.`;
    if (publicUrl && !covers(certificate, hostOf(publicUrl)))
      return `Browsers refuse ${given.certificate}, which is not for ${hostOf(publicUrl)}: check --public-url.`;
    return "";
  }

  private warn(warning: string): void {
    if (warning && warning !== this.lastWarning) this.wishes.log(warning);
    this.lastWarning = warning;
  }
}
