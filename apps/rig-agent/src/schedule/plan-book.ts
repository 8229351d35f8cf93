import { Id, Plan, type PlannedSession } from "@rigdeck/protocol";
import { z } from "zod";
import { readJson, replaceJson } from "../store/small-file.ts";
import { Turns } from "../turns.ts";

/** Twice what a plan can hold, so that no step of the clock or stale plan brings back one that is forgotten. */
const MAX_SETTLED = 8000;

/** The rig's `plan.json`. */
const Pages = z.object({
  version: z.literal(1),
  plan: Plan.nullable(),
  /** The planned sessions that have begun or were reported missed, oldest first. */
  settled: z.array(Id),
});

/** The rig's own copy of its coming sessions. */
export class PlanBook {
  /** Of the plan that is safely on disk. */
  tag: string | null;
  /** Neither begun nor missed, soonest first. */
  pending: PlannedSession[] = [];
  private readonly writing = new Turns();

  static async open(path: string): Promise<PlanBook> {
    const pages = await readJson(path, Pages);
    return new PlanBook(path, pages?.plan ?? null, new Set(pages?.settled));
  }

  private constructor(
    private readonly path: string,
    public plan: Plan | null,
    private readonly settled: Set<string>,
  ) {
    this.tag = plan?.tag ?? null;
    this.sort();
  }

  /** Takes effect at once, also if the disk then refuses it. */
  async replace(plan: Plan): Promise<void> {
    this.plan = plan;
    this.sort();
    await this.save();
    this.tag = plan.tag;
  }

  /** From now on, this id is never run. */
  async settle(id: string): Promise<void> {
    if (this.settled.has(id)) return;
    this.settled.add(id);
    this.sort();
    await this.save();
  }

  private sort(): void {
    const sessions = this.plan?.sessions ?? [];
    this.pending = sessions
      .filter(({ id }) => !this.settled.has(id))
      .sort((a, b) => a.startUtcMs - b.startUtcMs);
  }

  private save(): Promise<void> {
    return this.writing.take(() =>
      replaceJson(this.path, { version: 1, plan: this.plan, settled: [...this.settled].slice(-MAX_SETTLED) }),
    );
  }
}
