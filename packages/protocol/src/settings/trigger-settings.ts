import { z } from "zod";
import { between, TtlLine, wholeBetween } from "../fields.ts";
import { AmplifierName } from "./channel-settings.ts";

/**
 * The rig's own trigger, watched during every session. In an armed session it starts a recording; in any
 * session it is an event that routes can pass to other rigs. The lead-in, time after and limits hold for
 * triggers from people and other rigs too.
 */
export const TriggerSettings = z.strictObject({
  source: z
    .enum(["none", "digital", "analog", "spike-rate"])
    .describe("none: only people and other rigs trigger"),
  line: TtlLine.describe("The TTL input, for a digital source"),
  input: wholeBetween(0, 7).describe(
    "The ADC input, for an analog source; high from the middle of its range",
  ),
  channel: AmplifierName.describe("For a spike rate; its spike threshold must be set"),
  spikesPerSecond: between(1, 500, "spikes/s").describe("The rate, over one second, that counts as high"),
  polarity: z.enum(["high", "low"]).describe("The level that triggers"),
  leadInSeconds: between(1, 30, "s").describe("Kept from before the trigger"),
  afterSeconds: between(1, 9999, "s").describe("Recorded after the source was last at that level"),
  rearm: z.boolean().describe("false: the session ends after its first recording"),
  holdOffSeconds: between(0, 3600, "s").describe("Triggers are ignored for this long after one has ended"),
  maxPerHour: wholeBetween(1, 1800).describe("Further triggers within the hour are ignored, with a warning"),
  saveSource: z.boolean().describe("An armed session saves the triggering input even if it is disabled"),
});
export type TriggerSettings = z.infer<typeof TriggerSettings>;

export const DEFAULT_TRIGGER: TriggerSettings = {
  source: "none",
  line: 0,
  input: 0,
  channel: "A-000",
  spikesPerSecond: 20,
  polarity: "high",
  leadInSeconds: 1,
  afterSeconds: 1,
  rearm: true,
  holdOffSeconds: 0,
  maxPerHour: 360,
  saveSource: true,
};
