import { BoardError } from "../board-error.ts";

/** Something that works, but that the user should know of. */
export interface BoardWarning {
  code:
    | "no-headstage"
    | "too-many-channels"
    | "unknown-chip"
    | "unreadable-chip"
    | "marginal-delay"
    | "bad-delay"
    | "low-supply"
    | "aliasing"
    | "listening-beside-comparators";
  message: string;
}

export function requireRange(name: string, value: number, least: number, most: number, unit: string) {
  if (typeof value === "number" && value >= least && value <= most) return;
  throw new BoardError("bad-value", `${name} must be from ${least} to ${most} ${unit}, not ${value}.`);
}

export function requireWhole(name: string, value: number, most: number) {
  if (Number.isInteger(value) && value >= 0 && value <= most) return;
  throw new BoardError("bad-value", `${name} must be a whole number from 0 to ${most}, not ${value}.`);
}
