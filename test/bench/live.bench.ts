// What watching a rig of 256 channels at 30 kS/s costs, through a real agent, broker, console and Chromium.
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { launchBrowser, newPage } from "../support/browser.ts";
import { startLab } from "../support/lab.ts";
import { percentile, printFigure, printHeading } from "./measure.ts";
import { CHANNELS, RATE_HZ } from "./workload.ts";

const WARM_UP_MS = 10_000;
const MEMORY_READINGS = 6;

const minutes = Number(parseArgs({ options: { minutes: { type: "string", default: "10" } } }).values.minutes);
if (!(minutes > 0)) throw new Error("--minutes must be a number above 0.");

/**
 * Runs in the page, and watches it from outside. A frame is on screen when the browser has finished the
 * rendering step in which it was painted: a message posted from within that step arrives just after it.
 */
const PROBE = `
  const meter = (globalThis.meter = { newestMs: [], oldestMs: [], paintMs: [], bytes: 0 });
  let arrived = [];
  let painted = [];
  let drew = false;
  globalThis.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) => {
        meter.bytes += typeof data === "string" ? new TextEncoder().encode(data).length : data.byteLength;
        if (typeof data === "string") return;
        const header = new DataView(data, 8);
        const spanMs = (1000 * header.getUint32(4, true) * header.getUint32(12, true)) / header.getFloat64(24, true);
        arrived.push({ takenAt: header.getFloat64(32, true), spanMs });
      });
    }
  };
  const rendered = new MessageChannel();
  rendered.port1.onmessage = () => {
    for (const { takenAt, spanMs } of painted.splice(0)) {
      meter.newestMs.push(Date.now() - takenAt);
      meter.oldestMs.push(Date.now() - takenAt + spanMs);
    }
  };
  const { putImageData } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.putImageData = function (...args) {
    drew = true;
    return putImageData.apply(this, args);
  };
  const request = requestAnimationFrame;
  globalThis.requestAnimationFrame = (callback) =>
    request((time) => {
      const start = performance.now();
      drew = false;
      callback(time);
      if (!drew) return;
      meter.paintMs.push(performance.now() - start);
      painted.push(...arrived.splice(0));
      rendered.port2.postMessage(null);
    });
  globalThis.takeMeter = () => {
    const taken = structuredClone(meter);
    Object.assign(meter, { newestMs: [], oldestMs: [], paintMs: [], bytes: 0 });
    return taken;
  };
`;

const spread = (values: number[]) =>
  `${percentile(values, 0.5).toFixed(1)} ms median, ${percentile(values, 0.95).toFixed(1)} ms at 95%`;

const lab = await startLab();
const browser = await launchBrowser();
try {
  await lab.addRig("big", { channels: CHANNELS, args: ["--rate", String(RATE_HZ)] });
  const page = await newPage(browser, lab);
  await page.addInitScript(PROBE);
  await page.goto("/rigs/big");
  await page.getByRole("region", { name: "Traces" }).getByRole("option").nth(31).waitFor();
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });

  async function scriptSeconds() {
    const { metrics } = await devtools.send("Performance.getMetrics");
    return metrics.find(({ name }) => name === "ScriptDuration")!.value;
  }

  /** What is still held after a collection: objects, array buffers and the page's elements. */
  async function megabytesHeld() {
    await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize, embedderHeapUsedSize } =
      await devtools.send("Runtime.getHeapUsage");
    return ((usedSize + backingStorageSize + embedderHeapUsedSize) / 1e6).toFixed(1);
  }

  /** Watches in several stretches, so that the collections between them are in none. */
  async function watch(stretches: number, stretchMs: number) {
    const all = { newestMs: [], oldestMs: [], paintMs: [], bytes: 0, seconds: 0, scriptSeconds: 0, held: [] };
    for (let stretch = 0; stretch < stretches; stretch++) {
      await sleep(500);
      await page.evaluate("void takeMeter()");
      const [start, scriptBefore] = [performance.now(), await scriptSeconds()];
      await sleep(stretchMs);
      all.scriptSeconds += (await scriptSeconds()) - scriptBefore;
      const taken = await page.evaluate("takeMeter()");
      all.seconds += (performance.now() - start) / 1000;
      all.bytes += taken.bytes;
      for (const name of ["newestMs", "oldestMs", "paintMs"]) all[name] = all[name].concat(taken[name]);
      all.held.push(await megabytesHeld());
    }
    return all;
  }

  function report(title: string, result: Awaited<ReturnType<typeof watch>>) {
    const bytesPerSecond = result.bytes / result.seconds;
    const share = (100 * bytesPerSecond) / (2 * CHANNELS * RATE_HZ);
    console.log(title);
    printFigure("Frames painted", `${(result.paintMs.length / result.seconds).toFixed(1)} a second`);
    printFigure("Newest sample of a frame to screen", spread(result.newestMs));
    printFigure("Oldest sample of a frame to screen", spread(result.oldestMs));
    printFigure("Painting a frame", spread(result.paintMs));
    printFigure(
      "CPU time of all the page's script",
      `${((1000 * result.scriptSeconds) / result.paintMs.length).toFixed(2)} ms a frame`,
    );
    printFigure(
      "Messages on both sockets",
      `${(bytesPerSecond / 1000).toFixed(0)} kB/s, ${share.toFixed(2)}% of the raw data`,
    );
  }

  printHeading(
    `The rig page in Chromium ${browser.version()}: ${CHANNELS} emulated channels at 30 kS/s, 1440 × 900`,
  );
  await sleep(WARM_UP_MS);
  const usual = await watch(MEMORY_READINGS, (minutes * 60_000) / MEMORY_READINGS);
  report(`The default page of 32 plots, for ${minutes} min`, usual);
  printFigure("Memory held, at even steps", `${usual.held.join(", ")} MB`);

  await page.getByRole("button", { name: "Layout" }).click();
  await page.getByRole("radio", { name: "Scroll" }).click();
  report("Scrolling instead of sweeping", await watch(1, 10_000));
  await page.getByRole("radio", { name: "Sweep" }).click();
  await page.getByRole("radio", { name: "Dense" }).click();
  report("The dense view of all 256", await watch(1, 10_000));
} finally {
  await browser.close();
  await lab.close();
}
