const MAX_LENGTH = 2000;
const MAX_VALUE_LENGTH = 200;
const MAX_DEPTH = 8;

/** Fields that hold a secret, or a whole file. A webhook's URL is its secret. */
const HIDDEN = /pass(word|phrase)|secret|token|url$|key$|base64/i;

export const shorten = (text: string, length = MAX_LENGTH) =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

const isPlain = (value: unknown) => typeof value !== "object" || value === null;

function* fieldsOf(value: unknown, path: string[]): Generator<string> {
  const field = (text: string) => (path.length > 0 ? `${path.join(".")}: ${text}` : text);
  if (value === undefined) return;
  if (HIDDEN.test(path.at(-1) ?? "")) yield field("(hidden)");
  else if (isPlain(value)) yield field(shorten(String(value), MAX_VALUE_LENGTH));
  else if (Array.isArray(value) && value.every(isPlain)) yield field(value.join(", "));
  else if (path.length === MAX_DEPTH) yield field("…");
  else for (const [key, inner] of Object.entries(value as object)) yield* fieldsOf(inner, [...path, key]);
}

/** A call's input as one bounded line without secrets, like `rigs: rig-1, rig-2; patch.sampling.upperHz: 7500`. */
export function detailOf(input: unknown): string {
  let line = "";
  for (const field of fieldsOf(input, [])) {
    line += line ? `; ${field}` : field;
    if (line.length > MAX_LENGTH) break;
  }
  return shorten(line);
}
