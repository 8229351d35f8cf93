import { UsageError } from "../terminal/failure.ts";

const NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/** Reads `mon,wed`, `Mon Wed` or `fri-sun` as numbers, with 1 for Monday. */
export function parseWeekdays(text: string): number[] {
  const wrong = () => new UsageError(`"${text}" is not a list of days: type it like mon,wed,fri or mon-thu.`);
  const indexOf = (word: string) => {
    const index = word.length < 2 ? -1 : NAMES.findIndex((name) => name.startsWith(word));
    if (index < 0) throw wrong();
    return index;
  };
  const terms = text
    .toLowerCase()
    .replace(/\s*[-–]\s*/g, "-")
    .match(/[^\s,;]+/g);
  if (!terms) throw wrong();
  const days = terms.flatMap((term) => {
    const [first = 0, last = first, ...more] = term.split("-").map(indexOf);
    if (more.length > 0) throw wrong();
    return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => ((first + step) % 7) + 1);
  });
  return [...new Set(days)].sort();
}
