import { RigdeckError } from "../rigdeck-error.ts";

const PREFIXES: Record<string, number> = { "": 1, k: 1e3, K: 1e3, M: 1e6, m: 1e-3, u: 1e-6, μ: 1e-6 };

/** For each unit: how people spell it, and its size in the unprefixed unit. */
const UNITS = {
  Hz: { spelling: /(hz|s\/s|sps)$/i, size: 1 },
  µV: { spelling: /v$/i, size: 1e-6 },
  "": { spelling: /$/, size: 1 },
};

export type Unit = keyof typeof UNITS;

/** Reads a decimal point or comma, and thousands separators where they cannot be mistaken for one. */
function parseDecimal(digits: string, prefixed: boolean): number {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits) && !prefixed) {
    const readings = `${digits.replace(",", "")} or ${Number(digits.replace(",", "."))}`;
    throw new RigdeckError("bad-value", `"${digits}" could mean ${readings}: type the one that you mean.`);
  }
  if (/^[+-]?\d{1,3}(,\d{3})+\.\d+$/.test(digits)) return Number(digits.replaceAll(",", ""));
  return Number(digits.replace(",", "."));
}

/** Reads `7500`, `7.5k` and `7,5 kHz` alike, as a number of `unit`. Fails with `bad-value`. */
export function parseQuantity(text: string, unit: Unit = ""): number {
  const { spelling, size } = UNITS[unit];
  const compact = text
    .normalize("NFKC")
    .replace(/[\s'’]/g, "")
    .replace(/^[−–]/, "-");
  const bare = compact.replace(spelling, "");
  const [, digits, prefix = ""] = /^([+-]?[\d.,]+(?:[eE][+-]?\d+)?)([kKMmuμ]?)$/.exec(bare) ?? [];
  const scale = PREFIXES[prefix]!;
  // With no unit written, `k` multiplies the field's own unit, while `m` and `u` can only stand before volts.
  const absolute = bare !== compact || scale < 1;
  const value = digits ? (parseDecimal(digits, prefix !== "") * scale) / (absolute ? size : 1) : Number.NaN;
  if (!Number.isFinite(value)) {
    const hint = { Hz: "7500 or 7.5 kHz", µV: "-70 or -70 µV", "": "12" }[unit];
    throw new RigdeckError(
      "bad-value",
      `"${text}" is not a number${unit && ` of ${unit}`}: type it like ${hint}.`,
    );
  }
  return Number(value.toPrecision(12));
}

const DURATION_UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];

/** Reads `90s`, `15 min`, `1,5h`, `1h30m` or `1:30:00` as seconds. A number without a unit is refused. */
export function parseDuration(text: string): number {
  const compact = text.toLowerCase().replace(/\s/g, "");
  const clock = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(compact);
  if (clock) return Number(clock[1]) * 3600 + Number(clock[2]) * 60 + Number(clock[3]);

  const terms = [...compact.matchAll(/([\d.,]+)([a-z]+)/gy)];
  const seconds = terms.reduce((sum, [, digits, unit]) => {
    const size = DURATION_UNITS.find(([spelling]) => spelling.test(unit!))?.[1] ?? Number.NaN;
    return sum + parseDecimal(digits!, false) * size;
  }, 0);
  if (compact === "" || terms.map(([term]) => term).join("") !== compact || !Number.isFinite(seconds)) {
    throw new RigdeckError(
      "bad-value",
      `"${text}" is not a duration: type it with a unit, like 90s, 15m or 12h.`,
    );
  }
  return Number(seconds.toPrecision(12));
}
