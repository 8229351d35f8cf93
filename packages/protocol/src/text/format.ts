const significant = (value: number, digits: number) => String(Number(value.toPrecision(digits)));

/** Picks the prefix after rounding, so that 999,999 reads `1 M` and not `1000 k`. */
function withPrefix(value: number, unit: string, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const step = Math.min(5, Math.max(0, Math.floor(Math.log10(Math.abs(rounded)) / 3)));
  return `${significant(rounded / 1000 ** step, digits)} ${["", "k", "M", "G", "T", "P"][step]}${unit}`;
}

export const formatBytes = (bytes: number) => withPrefix(bytes, "B", 3);
export const formatHertz = (hertz: number) => withPrefix(hertz, "Hz", 4);
export const formatOhms = (ohms: number) => withPrefix(ohms, "Ω", 3);
export const formatRate = (sampleRateHz: number) => withPrefix(sampleRateHz, "S/s", 4);

/** The two largest units: `250 ms`, `4.5 s`, `2 min 5 s`, `11 h 30 min`, `3 d 4 h`. */
export function formatDuration(seconds: number): string {
  if (seconds > 0 && seconds < 0.9995) return `${significant(seconds * 1000, 3)} ms`;
  if (seconds < 59.95) return `${significant(seconds, 3)} s`;
  const pair = (count: number, perLarge: number, large: string, small: string) =>
    `${Math.floor(count / perLarge)} ${large}${count % perLarge ? ` ${count % perLarge} ${small}` : ""}`;
  if (seconds < 3599.5) return pair(Math.round(seconds), 60, "min", "s");
  if (seconds < 172_770) return pair(Math.round(seconds / 60), 60, "h", "min");
  return pair(Math.round(seconds / 3600), 24, "d", "h");
}

/** A running time, as `1:02:03`. */
export function formatElapsed(seconds: number): string {
  const whole = Math.floor(seconds);
  const two = (value: number) => String(value).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}`;
}

/** `1 channel`, `1,024 channels`. */
export function formatCount(count: number, noun: string): string {
  // Loading a locale takes a sixth of a short command's time, so whole numbers do without.
  const digits = Number.isSafeInteger(count)
    ? String(count).replace(/\B(?=(\d{3})+$)/g, ",")
    : count.toLocaleString("en-US");
  return `${digits} ${noun}${count === 1 ? "" : "s"}`;
}

/** ISO 8601 in this computer's zone, with its offset from UTC. */
export function isoWithOffset(utcMs: number): string {
  const minutes = -new Date(utcMs).getTimezoneOffset();
  const local = new Date(utcMs + minutes * 60_000).toISOString().slice(0, -1);
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return `${local}${minutes < 0 ? "-" : "+"}${offset}`;
}
