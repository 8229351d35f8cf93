import { FormatError } from "../format-error.ts";

const HAS_OFFSET = /[T ].*(Z|[+-]\d\d(:?\d\d)?)$/i;

const loadTemporal = async () => (await import("temporal-polyfill")).Temporal;

/** A start time as typed, respelt in ISO 8601. It has an offset only if it came with one. */
export async function parseStartTime(text: string): Promise<string> {
  const Temporal = await loadTemporal();
  const typed = text.trim();
  try {
    const local = Temporal.PlainDateTime.from(typed.replace(/z$/i, "+00:00")).toString();
    return HAS_OFFSET.test(typed)
      ? local + Temporal.Instant.from(typed).toZonedDateTimeISO(typed).offset
      : local;
  } catch (cause) {
    const message = `"${text}" is no start time; write it as 2014-06-12T14:30:00, with or without an offset such as +02:00.`;
    throw new FormatError("bad-value", message, { cause });
  }
}

export async function checkTimeZone(timeZone: string): Promise<void> {
  const Temporal = await loadTemporal();
  try {
    Temporal.Now.zonedDateTimeISO(timeZone);
  } catch (cause) {
    const message = `"${timeZone}" is no time zone; give a name such as Europe/Berlin, or an offset such as +02:00.`;
    throw new FormatError("bad-value", message, { cause });
  }
}

/** Adds the offset from UTC that a clock reading had in a zone, by default this computer's. */
export async function withOffset(
  time: string,
  timeZone: string | undefined,
  warn: (message: string) => void,
): Promise<string> {
  if (HAS_OFFSET.test(time)) return time;
  const Temporal = await loadTemporal();
  const zone = timeZone ?? Temporal.Now.timeZoneId();
  if (!timeZone) {
    warn(
      `The start time ${time} has no time zone, so this computer's (${zone}) was taken; name another with --timezone.`,
    );
  }
  const reading = Temporal.PlainDateTime.from(time);
  const earlier = reading.toZonedDateTime(zone, { disambiguation: "earlier" });
  const chosen = reading.toZonedDateTime(zone);
  const text = chosen.toString({ timeZoneName: "never" });
  if (!earlier.equals(reading.toZonedDateTime(zone, { disambiguation: "later" }))) {
    warn(
      `The clocks in ${zone} changed around ${time}, which was taken as ${text}; give another with --start-time.`,
    );
  }
  return text;
}
