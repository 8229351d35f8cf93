import { z } from "zod";
import { between, wholeBetween } from "../fields.ts";
import { ChannelName } from "../settings/channel-settings.ts";
import { HighPassHz, NotchHz } from "../settings/settings.ts";

/** A view ends this long after the last `watch` for it; renew it at about a third of that. */
export const VIEW_LEASE_MS = 6000;
export const MAX_VIEWS_PER_RIG = 32;
/** Keeps a frame at half of what one NATS message may hold. */
export const MAX_BINS_PER_FRAME = 131_072;

/** For display only, and only on amplifier channels. A reference is taken over the enabled channels of a port. */
export const DisplayFilters = z.object({
  band: z.enum(["wideband", "lfp", "spike"]).default("wideband"),
  notchHz: NotchHz.default(0),
  highPassHz: HighPassHz.default(null),
  reference: z.enum(["none", "average", "median"]).default("none"),
});
export type DisplayFilters = z.infer<typeof DisplayFilters>;

/**
 * Min/max envelopes with at most `pixels` bins to a window. A frame holds at most one window, the newest,
 * so with windows shorter than a frame the stream has holes that no screen could have shown.
 */
const EnvelopeView = z
  .object({
    kind: z.literal("envelope"),
    channels: z.array(ChannelName).min(1).max(336),
    windowMs: between(10, 60_000, "ms"),
    pixels: wholeBetween(16, 4096),
    framesPerSecond: between(1, 60).default(30),
    filters: DisplayFilters.prefault({}),
  })
  .refine((view) => view.channels.length * view.pixels <= MAX_BINS_PER_FRAME, {
    error: `channels × pixels must be at most ${MAX_BINS_PER_FRAME}`,
  });

/** The samples of a few channels without holes: for the spike scope, audio, spectra and scripts. */
const SamplesView = z.object({
  kind: z.literal("samples"),
  channels: z.array(ChannelName).min(1).max(16),
  decimation: wholeBetween(1, 100).default(1).describe("Above 1, the samples are low-passed first"),
  filters: DisplayFilters.prefault({}),
});

export const View = z.discriminatedUnion("kind", [EnvelopeView, SamplesView]);
export type View = z.infer<typeof View>;
export type ViewRequest = z.input<typeof View>;
