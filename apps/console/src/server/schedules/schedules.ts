import { EventEmitter } from "node:events";
import { isDeepStrictEqual } from "node:util";
import type { Plan, RigEvent } from "@rigdeck/protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { Presets } from "../presets/presets.ts";
import type { Details } from "../rigs/details.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Database } from "../storage/database.ts";
import { Book } from "./book.ts";
import {
  checkBusy,
  checkClash,
  checkDisk,
  checkHeadstages,
  checkPresence,
  type Evidence,
  type Problem,
} from "./checks.ts";
import type { LabZone } from "./lab-zone.ts";
import { type Run, withOutcomes } from "./outcomes.ts";
import { type Delivery, deliveryOf, planOf, planSpan, SentPlans } from "./plans.ts";
import type { Schedule } from "./runs.ts";
import type { LabTime } from "./times.ts";

/** A run saved this recently is not yet expected to have been confirmed. */
const CONFIRM_WITHIN_MS = 5000;

interface Parts {
  db: Database;
  zone: LabZone;
  fleet: Pick<Fleet, "get" | "find">;
  details: Pick<Details, "lastKnown">;
  presets: Pick<Presets, "get" | "list">;
  catalog: Catalog;
  now: () => number;
}

/** What is planned on each rig, and what came of it. `change` tells that a plan may have changed. */
export class Schedules extends EventEmitter<{ change: [] }> {
  readonly book: Book;
  private readonly sent: SentPlans;
  private readonly plans = new Map<string, { plan: Plan; endUtcMs: number }>();

  constructor(readonly parts: Parts) {
    super();
    this.book = new Book(parts.db, parts.zone);
    this.sent = new SentPlans(parts.db);
    parts.catalog.on("change", (event) => this.hear(event));
    parts.zone.on("changing", () => this.book.settle(parts.now()));
    parts.zone.on("change", () => {
      // An hour that has passed may lie ahead in the new zone, and the reverse; neither makes up a past run.
      for (const schedule of this.book.active()) this.book.put({ ...schedule, settledUtcMs: parts.now() });
      this.changed();
    });
  }

  get time(): LabTime {
    return { nowUtcMs: this.parts.now(), zone: this.parts.zone.name };
  }

  /** The runs that overlap the time between two moments, one for each rig, by their start. */
  runsBetween(startUtcMs: number, endUtcMs: number, rig?: string): Run[] {
    return withOutcomes(this.parts, this.book.runs({ startUtcMs, endUtcMs }, rig), this.parts.now());
  }

  /** The runs that start within the given time and that something stands in the way of. */
  problemsSoon(withinMs: number): { run: Run; problems: Problem[] }[] {
    const { nowUtcMs } = this.time;
    return this.runsBetween(nowUtcMs, nowUtcMs + withinMs)
      .filter(({ outcome, rig }) => outcome === "coming" && this.parts.fleet.find(rig))
      .map((run) => ({ run, problems: this.problemsOf(run) }))
      .filter(({ problems }) => problems.length > 0);
  }

  planFor(rig: string): Plan {
    const { startUtcMs, endUtcMs } = planSpan(this.parts.now());
    const known = this.plans.get(rig);
    if (known?.endUtcMs === endUtcMs) return known.plan;
    const plan = planOf(this.runsBetween(startUtcMs, endUtcMs, rig), (id) => this.book.find(id)?.orders);
    this.sent.note(rig, plan, this.heldTag(rig));
    this.plans.set(rig, { plan, endUtcMs });
    return plan;
  }

  deliveryTo(rig: string): Delivery {
    return deliveryOf(this.planFor(rig), this.sent.find(rig, this.heldTag(rig)), this.parts.now());
  }

  /** What the checks go by, up to a time. `instead` stands in for the stored schedule with its id. */
  evidence(rig: string, endUtcMs: number, instead?: Schedule): Evidence {
    const { time } = this;
    const planned = this.book.runs({ startUtcMs: time.nowUtcMs, endUtcMs }, rig, instead);
    return {
      ...time,
      rig: this.parts.fleet.get(rig),
      detail: this.parts.details.lastKnown(rig),
      runs: withOutcomes(this.parts, planned, time.nowUtcMs).filter(({ outcome }) =>
        ["coming", "unreported", "recording"].includes(outcome),
      ),
      ordersOf: (id) => (id === instead?.id ? instead : this.book.find(id))?.orders,
    };
  }

  /** Makes history of the runs whose start has come, and follows the presets. To be called often. */
  keepUp(): void {
    this.book.settle(this.parts.now());
    const using = this.book.active().filter(({ orders }) => orders.preset);
    if (using.length === 0) return;
    const patches = new Map(this.parts.presets.list().map(({ name, patch }) => [name, patch]));
    for (const schedule of using) {
      const { name, patch: copy } = schedule.orders.preset!;
      const patch = patches.get(name);
      if (patch && !isDeepStrictEqual(patch, copy))
        this.store({ ...schedule, orders: { ...schedule.orders, preset: { name, patch } } });
    }
  }

  store(schedule: Schedule): void {
    this.parts.zone.pin();
    this.book.put(schedule);
    this.changed();
  }

  /** All the checks before a start. */
  problemsOf(run: Run): Problem[] {
    const evidence = this.evidence(run.rig, run.endUtcMs);
    const schedule = this.book.find(run.scheduleId);
    const problems = [
      ...checkClash(evidence, run),
      ...checkPresence(evidence),
      ...(schedule ? checkHeadstages(evidence, schedule.orders) : []),
      ...checkDisk(evidence, ({ plannedId }) => plannedId === run.plannedId),
      ...checkBusy(evidence, run),
    ];
    const justSaved = evidence.nowUtcMs - (schedule?.savedUtcMs ?? 0) < CONFIRM_WITHIN_MS;
    if (justSaved || this.deliveryTo(run.rig).holds(run)) return problems;
    const message = `${run.rig} has not confirmed that it holds "${run.scheduleName}": check its connection to the console.`;
    return [...problems, { rig: run.rig, code: "unconfirmed", message }];
  }

  private heldTag(rig: string): string | null {
    return this.parts.fleet.find(rig)?.status?.planTag ?? null;
  }

  private hear({ rig, body }: RigEvent): void {
    if (body.kind === "session-started" || body.kind === "session-missed") {
      if (!body.facts.schedule) return;
      this.book.settle(this.parts.now());
      this.book.adopt(body.facts);
    } else if (body.kind !== "session-ended") {
      return;
    }
    this.plans.delete(rig);
    this.emit("change");
  }

  private changed(): void {
    this.plans.clear();
    this.emit("change");
  }
}
