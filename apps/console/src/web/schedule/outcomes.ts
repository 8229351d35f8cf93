import {
  CalendarClock,
  CalendarX,
  Check,
  CircleDot,
  CircleHelp,
  Hourglass,
  type LucideIcon,
  OctagonAlert,
  SkipForward,
  TriangleAlert,
} from "lucide-react";
import type { Tone } from "../ui/badge.tsx";
import type { Run } from "./queries.ts";

interface Look {
  label: string;
  tone: Tone;
  icon: LucideIcon;
  /** Of its bar on the timeline. */
  bar: string;
}

const FAULT = { tone: "fault", bar: "border-fault bg-fault text-page" } as const;

export const LOOKS: Record<Run["outcome"] | "unconfirmed", Look> = {
  coming: {
    label: "Coming",
    tone: "accent",
    icon: CalendarClock,
    bar: "border-accent/70 bg-accent/10 text-accent",
  },
  unconfirmed: {
    label: "Not confirmed",
    tone: "warning",
    icon: Hourglass,
    bar: "border-dashed border-accent text-accent",
  },
  skipped: {
    label: "Skipped",
    tone: "neutral",
    icon: SkipForward,
    bar: "border-dashed border-muted/60 text-muted line-through",
  },
  recording: {
    label: "Recording",
    tone: "recording",
    icon: CircleDot,
    bar: "border-recording bg-recording/10 text-recording",
  },
  complete: { label: "Complete", tone: "ok", icon: Check, bar: "border-ok/60 bg-ok/10 text-ok" },
  interrupted: {
    label: "Interrupted",
    tone: "warning",
    icon: TriangleAlert,
    bar: "border-warning bg-warning/10 text-warning",
  },
  unreported: {
    label: "No word from the rig",
    tone: "warning",
    icon: CircleHelp,
    bar: "border-dashed border-warning text-warning",
  },
  missed: { label: "Missed", icon: CalendarX, ...FAULT },
  failed: { label: "Failed", icon: OctagonAlert, ...FAULT },
};

export const lookOf = ({ outcome, confirmed }: Run) =>
  LOOKS[outcome === "coming" && confirmed === false ? "unconfirmed" : outcome];

export const canMove = (run: Run, nowUtcMs: number) => run.outcome === "coming" && run.startUtcMs > nowUtcMs;
