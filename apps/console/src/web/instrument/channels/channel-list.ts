import {
  type ChannelSettings,
  channelSettings,
  PORTS,
  type RigChannel,
  type RigDetail,
  type SettingsPatch,
} from "@rigdeck/protocol";
import { shanksOf } from "../probe/sites.ts";
import type { ViewChoices } from "../view-choices.ts";

/** A channel with all that the rig's detail says about it. */
export interface Channel extends RigChannel, ChannelSettings {
  label: string;
  ohms: number | null;
}

/** Channels are ordered among those of their port, or of their kind if they are the board's own. */
export const familyOf = (channel: RigChannel) => channel.port ?? channel.type;

const FAMILIES: readonly string[] = [...PORTS, "adc", "digitalIn", "digitalOut"];
const placeOf = (channel: Channel) => channel.customOrder ?? channel.nativeOrder;

/** Every channel, in the order that people gave them. */
export function listChannels({
  channels,
  settings,
  impedances,
}: Pick<RigDetail, "channels" | "settings" | "impedances">): Channel[] {
  const ohms = new Map(impedances.map((impedance) => [impedance.channel, impedance.ohms]));
  const listed = channels.map((channel) => {
    const own = channelSettings(settings, channel.name);
    if (channel.type === "digitalOut") own.enabled = settings.saving.digitalOut;
    return {
      ...channel,
      ...own,
      label: own.customName ?? channel.name,
      ohms: ohms.get(channel.name) ?? null,
    };
  });
  const family = (channel: Channel) => FAMILIES.indexOf(familyOf(channel));
  return listed.sort((a, b) => family(a) - family(b) || placeOf(a) - placeOf(b));
}

export function inGroup(channel: Channel, group: ViewChoices["group"]): boolean {
  if (group === "amplifiers") return channel.type === "amplifier";
  if (group === "enabled") return channel.enabled;
  return group === "all" || familyOf(channel) === group;
}

/** Shank by shank from the surface to the tip; channels without a site follow. */
export function inDepthOrder(channels: readonly Channel[], probe: RigDetail["settings"]["probe"]): Channel[] {
  const ranks = new Map(
    shanksOf(probe)
      .flat()
      .map((site, rank) => [site.channel, rank]),
  );
  const rank = (channel: Channel) => ranks.get(channel.name) ?? ranks.size;
  return channels.toSorted((a, b) => rank(a) - rank(b));
}

export function patchChannels(
  channels: readonly Channel[],
  change: (channel: Channel) => Partial<ChannelSettings>,
): SettingsPatch {
  return { channels: Object.fromEntries(channels.map((channel) => [channel.name, change(channel)])) };
}

/** Puts channels in the place of `target`: after it if they come from above, and otherwise before it. */
export function patchToMove(
  all: readonly Channel[],
  moved: readonly Channel[],
  target: Channel,
): SettingsPatch {
  const family = all.filter((channel) => familyOf(channel) === familyOf(target));
  const moving = family.filter((channel) => moved.includes(channel) && channel !== target);
  const staying = family.filter((channel) => !moving.includes(channel));
  const fromAbove = family.indexOf(moving[0]!) < family.indexOf(target);
  const order = staying.toSpliced(staying.indexOf(target) + (fromAbove ? 1 : 0), 0, ...moving);
  return patchChannels(
    order.filter((channel, place) => placeOf(channel) !== place),
    (channel) => ({ customOrder: order.indexOf(channel) }),
  );
}
