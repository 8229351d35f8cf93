import {
  DEFAULT_SETTINGS,
  MAX_VIEWS_PER_RIG,
  RigdeckError,
  type RigHealth,
  type Settings,
  VIEW_LEASE_MS,
  type View,
} from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import type { Job } from "../writing/job.ts";
import { HealthMonitor } from "./health-monitor.ts";
import { LiveOverview } from "./live-overview.ts";
import { LiveView } from "./live-view.ts";

export type AnalysisNotice =
  { kind: "health"; health: RigHealth } | { kind: "frame"; viewId: string; frame: Uint8Array };

const WATCHED_PAUSE_MS = 10;
const MONITOR_INTERVAL_MS = 100;
const HEALTH_INTERVAL_MS = 1000;

interface Lease {
  view: View;
  endsAtMs: number;
  live: LiveView | undefined;
}

/** The analysis thread: channel health, overviews and the leased views. It may fall behind, and then skips. */
export class AnalysisHost {
  private readonly leases = new Map<string, Lease>();
  private readonly overviews = new Map<number, LiveOverview>();
  private settings = DEFAULT_SETTINGS;
  private following:
    | { run: Run; monitor: HealthMonitor; monitorAtMs: number; healthAtMs: number }
    | undefined;
  private pause: NodeJS.Timeout | undefined;

  constructor(private readonly notify: (notice: AnalysisNotice) => void) {}

  /** Turns to a new run, or with null to none. Views carry over. */
  follow(run: Run | null): void {
    if (run && run.number === this.following?.run.number) return;
    this.following?.monitor.close();
    const healthAtMs = performance.now() + HEALTH_INTERVAL_MS;
    this.following = run ? { run, monitor: new HealthMonitor(run), monitorAtMs: 0, healthAtMs } : undefined;
    this.reopen(() => true);
    this.work();
  }

  /** Resolves when the recording has ended and its overview is closed. */
  async buildOverview(job: Job): Promise<void> {
    const overview = new LiveOverview(job);
    this.follow(job.run);
    this.following!.monitor.build(overview);
    this.overviews.set(job.id, overview);
    await overview.done;
    this.overviews.delete(job.id);
  }

  finishOverview(job: number, untilSample: number): void {
    this.overviews.get(job)?.finishAt(untilSample);
  }

  useSettings(settings: Settings): void {
    const disabled = ({ channels }: Settings) =>
      Object.keys(channels)
        .filter((name) => channels[name]!.enabled === false)
        .join();
    const referenceChanged = disabled(settings) !== disabled(this.settings);
    this.settings = settings;
    if (referenceChanged) this.reopen((view) => view.filters.reference !== "none");
  }

  watch(viewId: string, view: View): void {
    this.dropExpired();
    const old = this.leases.get(viewId);
    if (!old && this.leases.size >= MAX_VIEWS_PER_RIG) {
      throw new RigdeckError(
        "too-many",
        `This rig already sends ${MAX_VIEWS_PER_RIG} different views: close some of its pages.`,
      );
    }
    const unchanged = old?.live && JSON.stringify(old.view) === JSON.stringify(view);
    const live = unchanged ? old.live : this.open(viewId, view);
    this.leases.set(viewId, { view, live, endsAtMs: performance.now() + VIEW_LEASE_MS });
    if (!unchanged) this.work();
  }

  unwatch(viewId: string): void {
    this.leases.delete(viewId);
  }

  private open(viewId: string, view: View): LiveView | undefined {
    const send = (frame: Uint8Array) => this.notify({ kind: "frame", viewId, frame });
    return this.following && new LiveView(view, this.following.run, this.settings, send);
  }

  private reopen(affected: (view: View) => boolean): void {
    for (const [viewId, lease] of this.leases) {
      try {
        if (affected(lease.view)) lease.live = this.open(viewId, lease.view);
      } catch {
        // Its channel is gone or its filter does not suit the new rate. The viewer hears why when it renews.
        this.leases.delete(viewId);
      }
    }
  }

  private dropExpired(): void {
    for (const [viewId, { endsAtMs }] of this.leases) {
      if (endsAtMs < performance.now()) this.leases.delete(viewId);
    }
  }

  private work(): void {
    clearTimeout(this.pause);
    const { following } = this;
    if (!following) return;
    const now = performance.now();
    this.dropExpired();
    for (const { live } of this.leases.values()) live?.advance(now);
    if (now >= following.monitorAtMs) {
      following.monitorAtMs = now + MONITOR_INTERVAL_MS;
      following.monitor.advance();
    }
    if (now >= following.healthAtMs) {
      following.healthAtMs =
        Math.max(following.healthAtMs, now - HEALTH_INTERVAL_MS / 2) + HEALTH_INTERVAL_MS;
      const health = following.monitor.take(this.settings);
      if (health) this.notify({ kind: "health", health });
    }
    this.pause = setTimeout(
      () => this.work(),
      this.leases.size > 0 ? WATCHED_PAUSE_MS : MONITOR_INTERVAL_MS + 1,
    );
  }
}
