import { z } from "zod";
import { Sha256, Time } from "../fields.ts";
import { ChannelName, Port, SignalType } from "../settings/channel-settings.ts";
import { ActualSettings, Settings } from "../settings/settings.ts";

export const BoardFacts = z.object({
  transport: z.enum(["usb", "library", "emulator"]),
  serial: z.string(),
  id: z.int(),
  version: z.int(),
  mode: z.int(),
  bitFileSha256: Sha256.nullable(),
});
export type BoardFacts = z.infer<typeof BoardFacts>;

/** What the last scan found on one port. */
export const PortReport = z.object({
  port: Port,
  chips: z.array(z.string()).describe("Like RHD2132"),
  amplifierChannels: z.int(),
  cableDelay: z.int().describe("In use at the present rate"),
  cableLengthMetres: z.number(),
});
export type PortReport = z.infer<typeof PortReport>;

/** A channel that the board offers now, enabled or not. */
export const RigChannel = z.object({
  name: ChannelName,
  type: SignalType,
  port: Port.nullable().describe("null: one of the board's own inputs and outputs"),
  nativeOrder: z.int(),
});
export type RigChannel = z.infer<typeof RigChannel>;

export const Impedance = z.object({
  channel: ChannelName,
  ohms: z.number(),
  degrees: z.number(),
  frequencyHz: z.number(),
  method: z.string(),
  measuredAt: Time,
});
export type Impedance = z.infer<typeof Impedance>;

/** What changes seldom about a rig. Ask again when the status shows another `detailTag`. */
export const RigDetail = z.object({
  tag: z.string(),
  settings: Settings,
  revision: z.int().describe("Of the settings; a change names the one that it is based on"),
  actual: ActualSettings,
  board: BoardFacts.nullable(),
  ports: z.array(PortReport),
  channels: z.array(RigChannel).describe("In file order"),
  impedances: z.array(Impedance).describe("The newest of each measured channel"),
});
export type RigDetail = z.infer<typeof RigDetail>;
