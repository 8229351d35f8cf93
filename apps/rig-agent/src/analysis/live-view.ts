import { Decimator } from "@rigdeck/dsp";
import { encodeFrame, RigdeckError, type Settings, type View } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import { Follower } from "./follower.ts";
import { type Rows, ViewFilter, type ViewShape } from "./view-filter.ts";

/** Past this an envelope view sends fewer frames, which only short windows of many channels come to. */
const MAX_BYTES_PER_MS = 2000;
const SAMPLES_INTERVAL_MS = 40;
/** Keeps a frame of 16 channels within one NATS message. */
const MAX_SAMPLE_ROWS = 16_384;

function shapeOf(view: View, run: Run): ViewShape {
  const channels = view.channels.map((name) => {
    const channel = run.channels.find((candidate) => candidate.name === name);
    if (!channel)
      throw new RigdeckError("no-channel", `This rig has no channel ${name}: check its headstages.`);
    return channel;
  });
  if (view.kind === "samples")
    return { channels, filters: view.filters, samplesPerRow: 1, valuesPerChannel: 1 };
  const samplesPerRow = Math.ceil((view.windowMs * run.sampleRateHz) / 1000 / view.pixels);
  return { channels, filters: view.filters, samplesPerRow, valuesPerChannel: 2 };
}

/** One view of one run. An envelope starts a window in the past, so that a screen fills at once. */
export class LiveView {
  private readonly follower: Follower;
  private readonly filter: ViewFilter;
  private readonly width: number;
  private readonly samplesPerRow: number;
  private readonly capacityRows: number;
  private readonly waiting: Rows;
  private decimation: { decimator: Decimator; nextIn: number; nextOut: number } | undefined;
  private acquiredAtUtcMs = 0;
  private dueAtMs = 0;

  constructor(
    private readonly view: View,
    private readonly run: Run,
    settings: Settings,
    private readonly send: (frame: Uint8Array) => void,
  ) {
    const shape = shapeOf(view, run);
    const isEnvelope = view.kind === "envelope";
    this.follower = new Follower(run, isEnvelope ? view.windowMs / 1000 : 0);
    this.filter = new ViewFilter(run, settings, shape);
    this.width = shape.channels.length * shape.valuesPerChannel;
    this.samplesPerRow = isEnvelope ? shape.samplesPerRow : view.decimation;
    this.capacityRows = isEnvelope ? view.pixels : MAX_SAMPLE_ROWS;
    this.waiting = { firstSample: 0, count: 0, values: new Int16Array(this.capacityRows * this.width) };
  }

  /** If a frame is due, takes in what the board has brought and sends it. */
  advance(nowMs: number): void {
    if (nowMs < this.dueAtMs) return;
    for (const span of this.follower.news()) {
      this.add(this.decimate(this.filter.push(span)));
      this.acquiredAtUtcMs = span.takenAtUtcMs + (1000 * span.samples) / this.run.sampleRateHz;
    }
    const bytes = this.flush();
    if (bytes === 0) return;
    const intervalMs =
      this.view.kind === "envelope"
        ? Math.max(1000 / this.view.framesPerSecond, bytes / MAX_BYTES_PER_MS)
        : SAMPLES_INTERVAL_MS;
    // Counting from when it was due keeps the average rate; a late frame earns at most one early one.
    this.dueAtMs = Math.max(this.dueAtMs, nowMs - intervalMs) + intervalMs;
  }

  private decimate(rows: Rows): Rows {
    if (this.view.kind === "envelope" || this.samplesPerRow === 1) return rows;
    if (this.decimation?.nextIn !== rows.firstSample) {
      const decimator = new Decimator(this.width, this.samplesPerRow);
      this.decimation = { decimator, nextIn: rows.firstSample, nextOut: rows.firstSample };
    }
    const settled = this.decimation.decimator.push(rows.values);
    const values = Int16Array.from(settled, (value) => Math.max(-32768, Math.min(32767, Math.round(value))));
    const result = { firstSample: this.decimation.nextOut, count: values.length / this.width, values };
    this.decimation.nextIn += rows.count;
    this.decimation.nextOut += result.count * this.samplesPerRow;
    return result;
  }

  /** When more rows come than a frame holds, an envelope forgets its oldest, and samples are sent early. */
  private add(rows: Rows): void {
    if (rows.count === 0) return;
    const { waiting, width, capacityRows, samplesPerRow } = this;
    const continues = rows.firstSample === waiting.firstSample + waiting.count * samplesPerRow;
    if (!continues || (this.view.kind === "samples" && waiting.count + rows.count > capacityRows))
      this.flush();

    const taken = Math.min(rows.count, capacityRows);
    const kept = Math.min(waiting.count, capacityRows - taken);
    waiting.values.copyWithin(0, (waiting.count - kept) * width, waiting.count * width);
    waiting.values.set(rows.values.subarray((rows.count - taken) * width), kept * width);
    waiting.count = kept + taken;
    waiting.firstSample = rows.firstSample + (rows.count - waiting.count) * samplesPerRow;
  }

  private flush(): number {
    const { firstSample, count, values } = this.waiting;
    if (count === 0) return 0;
    const frame = encodeFrame({
      kind: this.view.kind,
      run: this.run.number,
      firstSample,
      samplesPerRow: this.samplesPerRow,
      sampleRateHz: this.run.sampleRateHz,
      acquiredAtUtcMs: this.acquiredAtUtcMs,
      channels: this.view.channels.length,
      rows: count,
      values: values.subarray(0, count * this.width),
    });
    this.waiting.count = 0;
    this.send(frame);
    return frame.length;
  }
}
