import { z } from "zod";
import { TtlLine, wholeBetween } from "../fields.ts";

export const PORTS = ["A", "B", "C", "D"] as const;
export const Port = z.enum(PORTS);
export type Port = z.infer<typeof Port>;

export const SignalType = z.enum(["amplifier", "aux", "supply", "adc", "digitalIn", "digitalOut"]);
export type SignalType = z.infer<typeof SignalType>;

/** A channel's native name, which is its identity. */
export const ChannelName = z.string().regex(/^([A-D]-(\d{3}|AUX\d|VDD\d)|(ADC|DIN|DOUT)-\d\d)$/, {
  error: "must be a channel's native name, like A-007, B-AUX1, ADC-00 or DIN-03",
});

export const AmplifierName = z
  .string()
  .regex(/^[A-D]-\d{3}$/, { error: "must be an amplifier channel, like A-007" });

export const ChannelSettings = z.strictObject({
  enabled: z.boolean().describe("Whether it is saved"),
  customName: z
    .string()
    .trim()
    .regex(/^\P{Cc}{1,16}$/u, { error: "must have 1 to 16 characters" })
    .nullable()
    .describe("null: the native name"),
  customOrder: wholeBetween(0, 255)
    .nullable()
    .describe("Place on screen within its port; null: native order"),
  thresholdMicrovolts: wholeBetween(-5000, 5000, "µV").describe("Spike threshold; 0: none"),
  scopeTrigger: z.enum(["threshold", "rising", "falling"]).describe("What triggers the spike scope"),
  scopeLine: TtlLine.describe("The TTL input whose edge triggers the spike scope"),
});
export type ChannelSettings = z.infer<typeof ChannelSettings>;

/** A channel's settings with the defaults filled in. Headstage channels start enabled, the board's own do not. */
export function channelSettings(
  settings: { channels: Record<string, Partial<ChannelSettings>> },
  name: string,
): ChannelSettings {
  return {
    enabled: /^[A-D]-/.test(name),
    customName: null,
    customOrder: null,
    thresholdMicrovolts: 0,
    scopeTrigger: "threshold",
    scopeLine: 0,
    ...settings.channels[name],
  };
}
