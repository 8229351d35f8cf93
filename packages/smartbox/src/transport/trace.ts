import { hex, hexBytes } from "./addresses.ts";
import { reasonOf } from "./text.ts";
import type { Connector, Transport } from "./transport.ts";

const SHOWN_PIPE_BYTES = 32;

/** The calls made to a board, one line each. At the bound it keeps the first and the latest, and counts the rest. */
export class TransportTrace {
  private readonly startMs = performance.now();
  private readonly first: string[] = [];
  private readonly latest: string[] = [];
  private overflow = 0;

  constructor(private readonly linesAtEachEnd = 4000) {}

  /** The same connector, with every call to it and to its transports written here. */
  watch(connector: Connector): Connector {
    return {
      kind: connector.kind,
      list: () => this.time("list", () => connector.list(), JSON.stringify),
      open: async (serial) =>
        this.watchTransport(
          await this.time(
            "open",
            () => connector.open(serial),
            (opened) => opened.serial,
          ),
        ),
    };
  }

  /** Each line: milliseconds since the start, the call, its outcome and, if it was slow, how long it took. */
  lines(): string[] {
    const oldest = this.overflow % this.linesAtEachEnd;
    const leftOut = this.overflow - this.latest.length;
    return [
      ...this.first,
      ...(leftOut > 0 ? [`${leftOut} calls left out`] : []),
      ...this.latest.slice(oldest),
      ...this.latest.slice(0, oldest),
    ];
  }

  private watchTransport(transport: Transport): Transport {
    const word = (value: number) => hex(value & 0xffff, 4);
    const describe = () =>
      this.time("describe", async () => (await transport.describe?.()) ?? {}, JSON.stringify);
    return {
      kind: transport.kind,
      serial: transport.serial,
      highSpeed: transport.highSpeed,
      loadDefaultPll: () => this.time("loadDefaultPll", () => transport.loadDefaultPll()),
      configureFpga: (file) => this.time(`configureFpga ${file.length}`, () => transport.configureFpga(file)),
      isFrontPanelEnabled: async () => {
        const enabled = await this.time("isFrontPanelEnabled", () => transport.isFrontPanelEnabled(), String);
        // The description holds the signature that the board gave instead.
        if (!enabled) await describe().catch(() => {});
        return enabled;
      },
      setWireIn: (address, value, mask = 0xffff) => {
        this.add(`set ${hex(address)} ${word(value)} ${word(mask)}`);
        transport.setWireIn(address, value, mask);
      },
      updateWireIns: () => this.time("update", () => transport.updateWireIns()),
      updateWireOuts: () => this.time("poll", () => transport.updateWireOuts()),
      getWireOut: (address) => {
        const value = transport.getWireOut(address);
        this.add(`get ${hex(address)} = ${word(value)}`);
        return value;
      },
      trigger: (address, bit) =>
        this.time(`trigger ${hex(address)} ${bit}`, () => transport.trigger(address, bit)),
      readPipe: (address, into) =>
        this.time(
          `read ${hex(address)} ${into.length}`,
          () => transport.readPipe(address, into),
          () => hexBytes(into.subarray(0, SHOWN_PIPE_BYTES)),
        ),
      describe,
      close: () => this.time("close", () => transport.close()),
    };
  }

  private async time<Result>(call: string, work: () => Promise<Result>, show?: (result: Result) => string) {
    const startMs = performance.now();
    let outcome = "";
    try {
      const result = await work();
      if (show) outcome = ` = ${show(result)}`;
      return result;
    } catch (error) {
      const cause = error instanceof Error && error.cause ? ` [${reasonOf(error.cause)}]` : "";
      outcome = ` failed: ${reasonOf(error)}${cause}`;
      throw error;
    } finally {
      const tookMs = performance.now() - startMs;
      this.add(`${call}${outcome}${tookMs >= 1 ? ` (${tookMs.toFixed(1)} ms)` : ""}`, startMs);
    }
  }

  private add(text: string, atMs = performance.now()) {
    const line = `${(atMs - this.startMs).toFixed(1)} ${text}`;
    if (this.first.length < this.linesAtEachEnd) this.first.push(line);
    else this.latest[this.overflow++ % this.linesAtEachEnd] = line;
  }
}
