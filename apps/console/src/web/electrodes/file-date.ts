import { readingAt, utcMsOfReading } from "../ui/moment.ts";

/** As in `imp_190514_182832.csv`, `2019-05-14.csv` or `20190514-1828.csv`. */
const IN_NAME =
  /(?<!\d)(?:(20\d\d)[-_.]?|(\d\d))(\d\d)[-_.]?(\d\d)(?:[-_ T](\d\d)[-_.:]?(\d\d)(?:[-_.:]?\d\d)?)?(?!\d)/;

const localText = (ms: number) => readingAt(ms).slice(0, 16);

/** An impedance file holds no date. This guesses one for a `datetime-local` field, and says from what. */
export function guessDate({ name, lastModified }: Pick<File, "name" | "lastModified">, nowMs = Date.now()) {
  const [, long, short, month, day, hour = "12", minute = "00"] = IN_NAME.exec(name) ?? [];
  const local = `${long ?? `20${short}`}-${month}-${day}T${hour}:${minute}`;
  const ms = Number.isNaN(Date.parse(local)) ? Number.NaN : utcMsOfReading(local);
  const isReal = ms < nowMs + 86_400_000 && localText(ms) === local;
  return isReal
    ? { local, from: "its name" }
    : { local: localText(lastModified), from: "when it was last saved" };
}
