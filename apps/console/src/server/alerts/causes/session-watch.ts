import { formatCount, type RigStatus, sessionOf } from "@rigdeck/protocol";
import type { Database } from "../../storage/database.ts";
import { Mark } from "../marks.ts";
import type { Finding } from "./conditions.ts";

/** Channels that are flat in any of the first looks at a session were dead from its start. */
const BASELINE_LOOKS = 10;
const MAX_NAMES = 8;

interface Baseline {
  sessionId: string;
  flat: string[];
  looks: number;
}

function nameSome(names: string[]): string {
  const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "";
  return names.slice(0, MAX_NAMES).join(", ") + more;
}

/** What can be seen only by comparing one rig's status with its earlier ones in the same session. */
export class SessionWatch {
  private readonly stored: Mark<Baseline>;
  private baseline: Baseline | undefined;
  private lastSamples = -1;

  constructor(db: Database, rig: string) {
    // On disk, or a restart of the console would take the channels that died meanwhile for dead from the start.
    this.stored = new Mark(db, `flat-channels ${rig}`);
    this.baseline = this.stored.read();
  }

  look(status: RigStatus): Finding[] {
    const session = sessionOf(status.state);
    const isStuck = status.state.kind === "recording" && session?.samples === this.lastSamples;
    this.lastSamples = session?.samples ?? -1;
    if (!session || status.state.kind === "faulted") return [];

    const { rig } = status;
    const common = { rig, sessionId: session.id };
    const findings: Finding[] = [];
    if (isStuck) {
      const message = "The rig says that it is recording, but no samples reach its files: check its disk.";
      const title = `Data stopped on ${rig}`;
      findings.push({ ...common, cause: "data-stopped", level: "fault", graceSeconds: 10, title, message });
    }
    const flat = this.newlyFlat(session.id, status.flatChannels);
    // A headstage that is gone explains its channels.
    if (flat.length > 0 && !status.warnings.some(({ code }) => code.startsWith("headstage-"))) {
      const title = `${formatCount(flat.length, "channel")} went flat on ${rig}`;
      const message = `${nameSome(flat)} carried signal earlier in this session: check the connector, the ground and the reference.`;
      findings.push({
        ...common,
        cause: "channels-flat",
        level: "warning",
        graceSeconds: 30,
        title,
        message,
      });
    }
    return findings;
  }

  private newlyFlat(sessionId: string, flatNow: string[]): string[] {
    const { flat, looks } = this.baseline?.sessionId === sessionId ? this.baseline : { flat: [], looks: 0 };
    const known = new Set<string>(flat);
    const fresh = flatNow.filter((name) => !known.has(name));
    if (looks >= BASELINE_LOOKS) return fresh;
    this.baseline = { sessionId, flat: [...flat, ...fresh], looks: looks + 1 };
    if (this.baseline.looks === BASELINE_LOOKS) this.stored.write(this.baseline);
    return [];
  }
}
