import { type ChannelSettings, lockedDuringSession, sessionOf } from "@rigdeck/protocol";
import { toast } from "sonner";
import { useChangeSettings } from "../../rig/use-change-settings.ts";
import type { DescribedRig } from "../../rig/use-rig.ts";
import { type Channel, familyOf, patchChannels, patchToMove } from "./channel-list.ts";

/** Changes to channels, which belong to the rig and so to every viewer. A refused one says why. */
export function useChannelEdits(rig: DescribedRig, all: readonly Channel[], byDepth: boolean) {
  const { change, beginEdit } = useChangeSettings(rig.name);

  function whyNot(field: keyof ChannelSettings): string | undefined {
    const lock = sessionOf(rig.status.state) && lockedDuringSession(`channels.any.${field}`);
    if (rig.controlReason) return rig.controlReason;
    if (lock) return `Locked while recording: ${lock}.`;
    if (field === "customOrder" && byDepth)
      return "The traces follow the probe’s depth: turn that off first.";
    return undefined;
  }

  /** For keys and drags, which have no disabled look to explain themselves. */
  function allows(field: keyof ChannelSettings): boolean {
    const reason = whyNot(field);
    if (reason) toast(reason, { id: "channel-edit" });
    return !reason;
  }

  const set = (channels: readonly Channel[], values: Partial<ChannelSettings>) =>
    change(patchChannels(channels, () => values));

  function setEnabled(channels: readonly Channel[], enabled: boolean): void {
    if (!allows("enabled")) return;
    const inputs = channels.filter((channel) => channel.type !== "digitalOut");
    // Intan's files hold the TTL outputs all together or not at all.
    const saving = inputs.length < channels.length ? { saving: { digitalOut: enabled } } : {};
    void change({ ...patchChannels(inputs, () => ({ enabled })), ...saving });
  }

  function move(channels: readonly Channel[], target: Channel | undefined): void {
    if (!target || channels.includes(target) || !allows("customOrder")) return;
    if (channels.every((channel) => familyOf(channel) === familyOf(target))) {
      void change(patchToMove(all, channels, target));
    } else {
      toast("Channels can only be moved within their own port.", { id: "channel-edit" });
    }
  }

  return { whyNot, allows, beginEdit, change, set, setEnabled, move };
}
