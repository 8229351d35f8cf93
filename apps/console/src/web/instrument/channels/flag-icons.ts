import type { ChannelFlag } from "@rigdeck/protocol";
import { Activity, CircleSlash, FoldVertical, type LucideIcon, PlugZap } from "lucide-react";

/** Each flag has a shape of its own, so that colour is never the only cue. */
export const FLAG_ICONS: Record<ChannelFlag, LucideIcon> = {
  dead: CircleSlash,
  saturated: FoldVertical,
  noisy: Activity,
  humming: PlugZap,
};
