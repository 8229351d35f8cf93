/**
 * Intan's program names a file or folder `<base>_YYMMDD_HHMMSS`, in local time and with no zone. Such a time is
 * kept here as `wallMs`: the milliseconds that the same clock reading would be in UTC, alike on every computer.
 */
export interface PieceName {
  readonly base: string;
  readonly wallMs?: number;
}

const STAMPED = /^(?:(.*)_)?(\d\d)(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)(?!\d)/s;

/** Splits a name. Whatever follows the time, such as `_2` or ` (copy)`, is ignored. */
export function parsePieceName(name: string): PieceName {
  const [, base = "", year, month, day, hour, minute, second] = STAMPED.exec(name) ?? [];
  const localTime = `20${year}-${month}-${day}T${hour}:${minute}:${second}`;
  const wallMs = wallMsOf(localTime);
  if (Number.isNaN(wallMs) || localTimeText(wallMs) !== localTime)
    return { base: name.replace(/\.rh[ds]$/i, "") };
  return { base, wallMs };
}

export function formatPieceName({ base, wallMs }: PieceName): string {
  if (wallMs === undefined) return base;
  const stamp = localTimeText(wallMs).slice(2).replace(/[-:]/g, "").replace("T", "_");
  return base === "" ? stamp : `${base}_${stamp}`;
}

/** The clock reading of a moment on this computer, or of a zoneless text such as `2014-06-12T14:30:00`. */
export function wallMsOf(time: Date | string): number {
  return typeof time === "string"
    ? Date.parse(`${time}Z`)
    : time.getTime() - time.getTimezoneOffset() * 60_000;
}

/** As `2014-06-12T14:30:00`. */
export function localTimeText(wallMs: number): string {
  return new Date(wallMs).toISOString().slice(0, 19);
}
