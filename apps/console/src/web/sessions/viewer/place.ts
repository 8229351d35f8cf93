import { DisplayFilters } from "@rigdeck/protocol";
import { z } from "zod";
import { VOLTAGE_SCALES_MICROVOLTS } from "../../instrument/traces/scales.ts";
import type { Span } from "./span.ts";

export const LANE_COUNTS = [1, 2, 4, 8, 16, 32, 64] as const;

/** All that a link must hold to show someone else the same picture. */
export interface Place {
  /** Null: the whole session. */
  span: Span | null;
  /** The topmost one; null: the first. */
  channel: string | null;
  lanes: number;
  /** Null until it has been fitted to the signals. */
  scaleMicrovolts: number | null;
  filters: DisplayFilters;
  time: "session" | "clock";
  /** Whether the board's digital lines and analog inputs are shown, and the other sessions of the group. */
  inputs: boolean;
  group: boolean;
}

const { band, notchHz, highPassHz, reference } = DisplayFilters.shape;
const seconds = z.coerce.number().nullable().catch(null);
const numeric = <Schema extends z.ZodType>(schema: Schema) => z.preprocess(Number, schema);
const shown = z
  .string()
  .transform((text) => text !== "off")
  .catch(true);

/** A part that makes no sense, as in a link that a mail program has cut, takes its default. */
const Query = z.object({
  from: seconds,
  to: seconds,
  channel: z.string().nullable().catch(null),
  lanes: numeric(z.literal(LANE_COUNTS)).catch(16),
  scale: numeric(z.literal(VOLTAGE_SCALES_MICROVOLTS)).nullable().catch(null),
  band: band.catch("wideband"),
  notch: numeric(notchHz).catch(0),
  highPass: numeric(highPassHz).catch(null),
  reference: reference.catch("none"),
  time: z.enum(["session", "clock"]).catch("session"),
  inputs: shown,
  group: shown,
});

export function parsePlace(search: string): Place {
  const { from, to, scale, band, notch, highPass, reference, ...rest } = Query.parse(
    Object.fromEntries(new URLSearchParams(search)),
  );
  return {
    ...rest,
    span: from === null ? null : { from, to: to !== null && to > from ? to : from + 1 },
    scaleMicrovolts: scale,
    filters: { band, notchHz: notch, highPassHz: highPass, reference },
  };
}

function partsOf({ span, scaleMicrovolts, filters, inputs, group, ...rest }: Place) {
  const [from, to] = [span?.from, span?.to].map((edge) =>
    edge === undefined ? undefined : Number(edge.toFixed(6)),
  );
  const { band, notchHz: notch, highPassHz: highPass, reference } = filters;
  return {
    from,
    to,
    ...rest,
    scale: scaleMicrovolts,
    band,
    notch,
    highPass,
    reference,
    inputs: inputs || "off",
    group: group || "off",
  };
}

/** With its `?`; defaults are left out. */
export function placeQuery(place: Place): string {
  const defaults: Record<string, unknown> = partsOf(parsePlace(""));
  const changed = Object.entries(partsOf(place)).filter(([name, value]) => value !== defaults[name]);
  return changed.length > 0
    ? `?${new URLSearchParams(changed.map(([name, value]) => [name, String(value)]))}`
    : "";
}
