import { z } from "zod";

/** A number whose refusal names its range. */
export function between(min: number, max: number, unit = "") {
  const error = `must be from ${min} to ${max} ${unit}`.trimEnd();
  return z.number({ error }).min(min, { error }).max(max, { error });
}

export function wholeBetween(min: number, max: number, unit = "") {
  const error = `must be a whole number from ${min} to ${max} ${unit}`.trimEnd();
  return z.int({ error }).min(min, { error }).max(max, { error });
}

export function textUpTo(length: number) {
  return z.string().max(length, { error: `must have at most ${length} characters` });
}

/** Safe as it stands in NATS subjects, URLs and folder names. */
export const RigName = z.string().regex(/^[a-z0-9](?:[a-z0-9-]{0,38}[a-z0-9])?$/, {
  error: "must be 1 to 40 lower-case letters, digits and inner hyphens, like rig-2",
});

/** An id of a session, group, event, command or view; safe in the same places as a rig's name. */
export const Id = z.string().regex(/^[a-z0-9][a-z0-9-]{0,63}$/, { error: "is not an id" });

/** 80 random bits in 16 characters that cannot be misread. */
export function newId(): string {
  const alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => alphabet[byte % 32]).join("");
}

/** ISO 8601 with the offset of the computer that noted it. */
export const Time = z.iso.datetime({ offset: true });

/** Who asked for something: a person, a token or a schedule, by name. */
export const Actor = textUpTo(200);

export const TtlLine = wholeBetween(0, 15);

export const Sha256 = z.string().regex(/^[0-9a-f]{64}$/);
