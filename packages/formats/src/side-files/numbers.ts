export type DecimalMark = "." | ",";

/** `1,234` and `1.234`: a thousand and more in one country, little more than one in the next. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const tidy = (text: string) =>
  text
    .normalize("NFKC")
    .replace(/[\s'’]/g, "")
    .replace(/^[−–]/, "-");

/** The decimal mark that a number gives away by itself, if any. */
export function decimalMarkOf(text: string): DecimalMark | undefined {
  const number = tidy(text);
  const marks = number.replace(/[^.,]/g, "");
  if (marks === "" || AMBIGUOUS.test(number) || !/^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(number)) return undefined;
  const endsInComma = marks.endsWith(",");
  const onlyGroups = marks.length > 1 && marks.at(-2) === marks.at(-1);
  return endsInComma === onlyGroups ? "." : ",";
}

/**
 * Reads a number with either decimal mark and with grouped digits. `usualMark` settles one such as `1,234`.
 * Gives undefined for what is no number, or could be two.
 */
export function parseNumber(text: string, usualMark?: DecimalMark): number | undefined {
  const number = tidy(text);
  const mark = AMBIGUOUS.test(number) ? usualMark : (decimalMarkOf(number) ?? ".");
  if (!mark) return undefined;
  const groupMark = mark === "." ? /,(?=\d{3}(?!\d))/g : /\.(?=\d{3}(?!\d))/g;
  const ungrouped = number.replace(groupMark, "");
  if (ungrouped.includes(mark === "." ? "," : ".")) return undefined;
  const plain = ungrouped.replace(",", ".");
  return PLAIN.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

/** Reads 1 and 0, and the words that people and spreadsheets put in their place. */
export function parseFlag(text: string): boolean | undefined {
  const number = parseNumber(text, ".");
  if (number === 1 || /^(true|yes|y|on|wahr|vrai)$/i.test(text.trim())) return true;
  if (number === 0 || /^(false|no|n|off|falsch|faux)$/i.test(text.trim())) return false;
  return undefined;
}
