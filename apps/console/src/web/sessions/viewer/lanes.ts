import type { RecordedChannel } from "@rigdeck/protocol";
import { clamp } from "../../instrument/traces/scales.ts";
import type { Place } from "./place.ts";

/** In CSS pixels from the top of its track. */
export interface Lane {
  channel: RecordedChannel;
  top: number;
  height: number;
}

const MIN_HEIGHT = 13;
const INPUT_HEIGHTS = { adc: 26, digital: 13 };
/** Above the first lane and below the last, for their traces to reach into. */
export const LANE_MARGIN = 8;

export const isDigital = ({ type }: RecordedChannel) => type === "digitalIn" || type === "digitalOut";

/** The board's own inputs and outputs stay in view while a headstage's channels are paged through. */
export const isInput = (channel: RecordedChannel) => channel.type === "adc" || isDigital(channel);

export function pageOf(
  channels: readonly RecordedChannel[],
  { channel, lanes }: Pick<Place, "channel" | "lanes">,
) {
  const listed = channels.filter((each) => !isInput(each));
  const wanted = listed.findIndex(({ name }) => name === channel);
  const first = clamp(wanted, 0, Math.max(0, listed.length - lanes));
  /** The topmost channel after turning so many pages; undefined past either end. */
  const turned = (pages: number) => {
    const to = clamp(first + pages * lanes, 0, Math.max(0, listed.length - lanes));
    return to === first ? undefined : listed[to]!.name;
  };
  return { listed, shown: listed.slice(first, first + lanes), turned };
}

/** The paged channels share `height`, as far as their names stay legible. */
export function layOutLanes(
  channels: readonly RecordedChannel[],
  place: Pick<Place, "channel" | "lanes" | "inputs">,
  height: number,
): Lane[] {
  const { shown } = pageOf(channels, place);
  const inputs = place.inputs || shown.length === 0 ? channels.filter(isInput) : [];
  let top = LANE_MARGIN;
  return [...shown, ...inputs].map((channel) => {
    const own = isInput(channel)
      ? INPUT_HEIGHTS[isDigital(channel) ? "digital" : "adc"]
      : Math.max(MIN_HEIGHT, Math.floor(height / shown.length));
    if (channel === inputs[0]) top += LANE_MARGIN;
    top += own;
    return { channel, top: top - own, height: own };
  });
}
