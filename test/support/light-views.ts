import { encodeFrame, VIEW_LEASE_MS, type View } from "@rigdeck/protocol";

const RATE_HZ = 30_000;

/** The leased views of a light rig: frames of the right shape and pace, holding a slow sine. */
export class LightViews {
  readonly open = new Map<string, { view: View; renewedAtMs: number; timer: NodeJS.Timeout }>();

  constructor(private readonly publish: (viewId: string, frame: Uint8Array) => void) {}

  watch(viewId: string, view: View) {
    const timer = this.open.get(viewId)?.timer ?? this.stream(viewId, view);
    this.open.set(viewId, { view, renewedAtMs: performance.now(), timer });
  }

  unwatch(viewId: string) {
    clearInterval(this.open.get(viewId)?.timer);
    this.open.delete(viewId);
  }

  clear() {
    for (const viewId of this.open.keys()) this.unwatch(viewId);
  }

  private stream(viewId: string, view: View) {
    const envelope = view.kind === "envelope";
    const framesPerSecond = envelope ? view.framesPerSecond : 30;
    const samplesPerRow = envelope
      ? Math.ceil((view.windowMs * RATE_HZ) / 1000 / view.pixels)
      : view.decimation;
    const rows = Math.min(
      Math.ceil(RATE_HZ / framesPerSecond / samplesPerRow),
      envelope ? view.pixels : Infinity,
    );
    const channels = view.channels.length;
    const shape = { kind: view.kind, run: 0, samplesPerRow, sampleRateHz: RATE_HZ, channels, rows };
    const values = new Int16Array(rows * channels * (envelope ? 2 : 1));
    let firstSample = 0;
    return setInterval(() => {
      if (performance.now() - this.open.get(viewId)!.renewedAtMs > VIEW_LEASE_MS) return this.unwatch(viewId);
      values.fill(500 * Math.sin((2 * Math.PI * firstSample) / RATE_HZ));
      this.publish(viewId, encodeFrame({ ...shape, firstSample, acquiredAtUtcMs: Date.now(), values }));
      firstSample += rows * samplesPerRow;
    }, 1000 / framesPerSecond);
  }
}
