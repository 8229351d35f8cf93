import { CHIPS, type ChipModel } from "./chips.ts";
import { type Line, PORTS, type Port, portOf } from "./endpoints.ts";
import { ADC_COUNT, CHANNELS_PER_STREAM } from "./frame.ts";

export type SignalType = "amplifier" | "aux" | "supply" | "adc" | "digitalIn" | "digitalOut";

/** One signal, named and numbered as an Intan file's header has it. */
export interface BoardChannel {
  nativeName: string;
  type: SignalType;
  /** Null for the board's own inputs and outputs. */
  port: Port | null;
  /** Its place within its port; for the board's own, the input or bit number. */
  nativeOrder: number;
  stream: number;
  chipChannel: number;
}

/** A chip whose data are in the frames, from `stream` on. */
export interface StreamedChip {
  line: Line;
  model: ChipModel;
  stream: number;
}

const TTL_LINES = 16;
const padded = (index: number, digits: number) => String(index).padStart(digits, "0");
const count = (length: number) => Array.from({ length }, (_, index) => index);

/** Every channel in file order: the ports' amplifiers, aux inputs and supplies, then the board's own. */
export function listChannels(chips: StreamedChip[]): BoardChannel[] {
  return [
    ...PORTS.flatMap((port) =>
      portChannels(
        port,
        chips.filter(({ line }) => portOf(line) === port),
      ),
    ),
    ...boardChannels("adc", "ADC", ADC_COUNT),
    ...boardChannels("digitalIn", "DIN", TTL_LINES),
    ...boardChannels("digitalOut", "DOUT", TTL_LINES),
  ];
}

/** The chip that a headstage's channel belongs to. */
export const chipOf = (chips: StreamedChip[], { stream }: BoardChannel) =>
  chips.findLast((chip) => chip.stream <= stream)!;

function portChannels(port: Port, chips: StreamedChip[]) {
  const channels: BoardChannel[] = [];
  const add = (type: SignalType, name: string, stream: number, chipChannel: number) =>
    channels.push({
      nativeName: `${port}-${name}`,
      type,
      port,
      nativeOrder: channels.length,
      stream,
      chipChannel,
    });
  for (const { model, stream } of chips) {
    for (const input of count(CHIPS[model].amplifiers)) {
      const half = Math.floor(input / CHANNELS_PER_STREAM);
      add("amplifier", padded(channels.length, 3), stream + half, input % CHANNELS_PER_STREAM);
    }
  }
  chips.forEach(({ stream }, index) => {
    for (const input of count(3)) add("aux", `AUX${3 * index + input + 1}`, stream, input);
    add("supply", `VDD${index + 1}`, stream, 0);
  });
  return channels;
}

const boardChannels = (type: SignalType, prefix: string, length: number): BoardChannel[] =>
  count(length).map((index) => ({
    nativeName: `${prefix}-${padded(index, 2)}`,
    type,
    port: null,
    nativeOrder: index,
    stream: 0,
    chipChannel: index,
  }));
